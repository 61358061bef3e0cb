import type { Simplices } from "../../fem/snapshot.js";
import type { Turn } from "../../io/plots/camera.js";
import { meshPanel } from "../../io/plots/mesh.js";
import type { Panel } from "../../io/plots/panel.js";
import { surfacePanels } from "../../io/plots/surface.js";
import { windowOf } from "../../io/plots/view.js";
import { welded } from "../../io/vtk-weld.js";
import type { Figure, Outline } from "../messages.js";
import { figureOf, halved } from "./figures.js";
import { surfaceSection, windowRound } from "./surfaces.js";

let outline: Outline | undefined;

/** Triangles that share their corners are shaded smoothly. */
export function keepOutline(next: Outline): void {
  const { surface } = next;
  const grid = surface?.cells.length
    ? welded({ ...surface, dim: 3, corners: 3, fields: [] })
    : undefined;
  outline = { ...next, surface: grid };
}

function shapePanel(surface: Simplices, turn: Turn, draft: boolean): Panel {
  const values = new Float64Array(surface.points.length / 3);
  const part = { ...surface, name: "cut", fields: [{ name: "plain", components: 1, values }] };
  const options = {
    field: "plain",
    extremes: false,
    window: windowRound([surface], turn),
    turn,
    draft,
  };
  return { ...surfacePanels([{ section: surfaceSection([part]) }], options)[0], bar: undefined };
}

export interface MeshView {
  readonly room: number;
  readonly turn: Turn;
  readonly draft: boolean;
}

/** The last outline that was kept. */
export function drawMesh({ room, turn, draft }: MeshView): Figure[] {
  if (!outline) return [];
  const { section, closeUp, surface } = outline;
  const width = surface ? halved(room) : room;
  const mesh = figureOf(
    "mesh",
    "The cut mesh",
    [meshPanel(section, windowOf([section.facets]))],
    width,
  );
  const near = closeUp
    ? [figureOf("mesh-close-up", "Close-up", [meshPanel(section, closeUp)], width)]
    : [];
  if (!surface) return [mesh, ...near];
  const shape = figureOf("shape", "The cut boundary", [shapePanel(surface, turn, draft)], width);
  return [{ ...shape, turns: true }, mesh, ...near];
}
