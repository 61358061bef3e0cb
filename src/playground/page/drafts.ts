// The cases that the user has edited, kept in the browser. A text is stored at once, so that no
// reload can lose it. Files are too large for that store, and go into a database.
import type { Source } from "../messages.js";

export interface Draft extends Pick<Source, "name" | "text"> {
  readonly id: string;
  /** Of the last edit, in milliseconds since 1970. */
  readonly time: number;
}

const prefix = "cutfem.draft.";

/** The newest first. There are none where the browser refuses storage. */
export function drafts(): Draft[] {
  try {
    return Object.keys(localStorage)
      .filter((key) => key.startsWith(prefix))
      .map((key) => JSON.parse(localStorage.getItem(key) as string) as Draft)
      .sort((a, b) => b.time - a.time);
  } catch {
    return [];
  }
}

/** Throws if the browser's storage is full or switched off. */
export function storeText(id: string, { name, text }: Source): void {
  localStorage.setItem(
    prefix + id,
    JSON.stringify({ id, name, text, time: Date.now() } satisfies Draft),
  );
}

function inDatabase<Result>(work: (store: IDBObjectStore) => IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("cutfem");
    opening.onupgradeneeded = () => opening.result.createObjectStore("files");
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("files", "readwrite");
      const request = work(transaction.objectStore("files"));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
      opening.result.close();
    };
  });
}

export const storeFiles = (id: string, { files }: Source): Promise<unknown> =>
  inDatabase((store) => store.put(files, id));

export async function sourceOf({ id, name, text }: Draft): Promise<Source> {
  // A case that then lacks a file says so.
  const files = await inDatabase<Source["files"] | undefined>((store) => store.get(id)).catch(
    () => undefined,
  );
  return { name, text, files: files ?? new Map() };
}

export async function removeDraft(id: string): Promise<void> {
  localStorage.removeItem(prefix + id);
  await inDatabase((store) => store.delete(id));
}
