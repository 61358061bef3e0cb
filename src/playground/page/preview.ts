// Checks the case while it is typed, and shows its cut mesh.
import type { CaseData } from "../../case/data.js";
import { formatBytes } from "../../io/format.js";
import { counted } from "../../io/report/wording.js";
import type { Fault, Source } from "../messages.js";
import { byId, warningsOf } from "./dom.js";
import { figuresIn } from "./figures.js";
import { faultIn, oneAtATime, Remote } from "./remote.js";
import { room } from "./tabs.js";
import { Turning } from "./turning.js";

/** In milliseconds: the pause in typing after which the case is inspected and a fault is shown. */
const pause = 300;
/** Work on a text that is gone is ended after this. A new worker takes a while to become fast. */
const patience = 1500;

interface Listener {
  source(): Source;
  onValid(spec: CaseData, isNewShape: boolean): void;
  onFault(fault?: Fault): void;
}

export interface Preview {
  /** To be called whenever the source has changed. */
  check(): void;
  draw(): void;
  /** Fades the picture, which is of another case. */
  reset(): void;
  /** The memory that the last case which was inspected needs. */
  bytes(): number;
}

export function createPreview({ source, onValid, onFault }: Listener): Preview {
  const [sketcher, inspector] = [new Remote(), new Remote()];
  const turning = new Turning(() => draw());
  const show = figuresIn(byId("mesh-figures"), sketcher, turning);
  let [timer, bytes] = [0, 0];

  function describe(
    state: "valid" | "faulty",
    text: string,
    warnings: readonly string[] = [],
  ): void {
    byId("mesh").ariaBusy = "false";
    byId("counts").textContent = text;
    byId("mesh-warnings").replaceChildren(...warningsOf(warnings));
    byId("mesh-figures").classList.toggle("faded", state === "faulty");
  }

  function refuse(fault?: Fault): void {
    if (!fault) return;
    onFault(fault);
    describe("faulty", "The case has a fault: see below the editor.");
  }

  async function drawNow(): Promise<void> {
    await show(
      await sketcher.call("drawMesh", { room: room(), turn: turning.turn, draft: turning.isHeld }),
    );
  }
  const draw = oneAtATime(() => drawNow().catch((error) => refuse(faultIn(error))));

  const inspect = oneAtATime(async () => {
    const own = source();
    try {
      const found = await inspector.call("inspect", own);
      if (own !== source()) return;
      await sketcher.call("keepOutline", found.outline);
      await drawNow();
      if (own !== source()) return;
      bytes = found.bytes;
      const counts = Object.entries(found.counts).map(([noun, count]) => counted(count, noun));
      onFault();
      describe("valid", [...counts, `about ${formatBytes(bytes)}`].join(" · "), found.warnings);
    } catch (error) {
      if (own === source()) refuse(faultIn(error));
    }
  });

  const sketch = oneAtATime(async () => {
    const own = source();
    const afterPause = (work: () => void): void => {
      if (own === source()) timer = window.setTimeout(work, pause);
    };
    try {
      const { spec, isNew } = await sketcher.call("sketch", own);
      if (isNew) {
        byId("mesh-figures").classList.remove("faded");
        await drawNow();
      }
      onValid(spec, isNew);
      afterPause(() => (inspector.endAfter(patience), inspect()));
    } catch (error) {
      afterPause(() => refuse(faultIn(error)));
    }
  });

  function check(): void {
    clearTimeout(timer);
    byId("mesh").ariaBusy = "true";
    byId("counts").textContent = "Counting cells and unknowns…";
    sketcher.endAfter(2 * patience);
    sketch();
  }

  return {
    check,
    draw,
    reset: () => byId("mesh-figures").classList.add("faded"),
    bytes: () => bytes,
  };
}
