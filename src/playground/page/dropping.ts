// Files that are dropped onto the page, or picked: cases, what they name, shapes, meshes and force histories.
import { maxFileLength } from "../../case/limits.js";
import { decodeText } from "../../io/decode.js";
import { stemOf } from "../file-names.js";
import { byId, notify } from "./dom.js";
import { closeGallery } from "./gallery.js";
import { isNamedIn } from "./named-files.js";
import { faultIn, painter } from "./remote.js";
import type { Workspace } from "./workspace.js";

const mostBytes = 100e6;

interface Receiver {
  readonly workspace: Workspace;
  /** The open case has been given files that it names. */
  onFiles(): void;
  onHistory(name: string, bytes: Uint8Array): Promise<void>;
}

const isCase = (name: string): boolean => /\.(ya?ml|json)$/i.test(name);

async function receive(
  given: readonly File[],
  { workspace, onFiles, onHistory }: Receiver,
): Promise<void> {
  const large = given.find(
    ({ name, size }) => size > (isCase(name) ? 4 * maxFileLength : mostBytes),
  );
  if (large)
    return notify(
      `${large.name} has ${Math.round(large.size / 1e6)} MB, which is too much for this page.`,
    );
  const read = given.map(
    async (file) => [file.name, new Uint8Array(await file.arrayBuffer())] as const,
  );
  const files = new Map(await Promise.all(read));

  const [own, ...more] = [...files.keys()].filter(isCase);
  if (own !== undefined) {
    const text = decodeText(files.get(own) as Uint8Array);
    workspace.adopt({
      name: stemOf(own),
      text,
      files: new Map([...files].filter(([name]) => !isCase(name))),
    });
    return notify(
      more.length > 0
        ? `One case is open at a time, so this is left out: ${more.join(", ")}.`
        : undefined,
    );
  }
  const { source } = workspace;
  const named = [...files].filter(([name]) => isNamedIn(source, name));
  if (named.length > 0) {
    workspace.change({ files: new Map([...source.files, ...named]) });
    onFiles();
  }
  for (const [name, bytes] of [...files].filter(([other]) => !isNamedIn(source, other))) {
    const dropped = await painter.call("sortDropped", name, bytes);
    if (dropped.kind === "history") await onHistory(name, bytes);
    else
      workspace.adopt({ name: stemOf(name), text: dropped.text, files: new Map([[name, bytes]]) });
  }
}

export function acceptFiles(receiver: Receiver): void {
  function take(files: FileList | null | undefined): void {
    if (!files?.length) return;
    closeGallery();
    notify();
    receive([...files], receiver).catch((error: unknown) =>
      notify(
        error instanceof DOMException
          ? `That cannot be read as a file: ${error.message}`
          : faultIn(error)?.message,
      ),
    );
  }

  const picker = byId<HTMLInputElement>("picker");
  byId("open").onclick = () => picker.click();
  picker.onchange = () => {
    take(picker.files);
    picker.value = "";
  };
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") take(event.dataTransfer.files);
    });
  }
}
