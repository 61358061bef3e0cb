// Turns a surface in space by the pointer or by the arrow keys.
import { type Turn, usualTurn } from "../../io/plots/camera.js";

const radiansPerPixel = 0.01;
const pixelsPerKey = 25;
const arrows: Readonly<Record<string, readonly [number, number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

export class Turning {
  turn: Turn = usualTurn;
  /** While it is held, a coarser picture keeps up better. */
  isHeld = false;

  constructor(private readonly onChange: () => void) {}

  /** The image takes part while it has a `tabindex`. */
  attach(image: HTMLElement): void {
    let last = [0, 0];
    image.onpointerdown = ({ pointerId, clientX, clientY }) => {
      if (!image.hasAttribute("tabindex")) return;
      image.setPointerCapture(pointerId);
      [this.isHeld, last] = [true, [clientX, clientY]];
    };
    image.onpointermove = ({ clientX, clientY }) => {
      if (this.isHeld) this.move(clientX - last[0], clientY - last[1]);
      last = [clientX, clientY];
    };
    image.onlostpointercapture = () => {
      this.isHeld = false;
      this.onChange();
    };
    image.onkeydown = (event) => {
      const arrow = arrows[event.key];
      if (!arrow) return;
      event.preventDefault();
      this.move(pixelsPerKey * arrow[0], pixelsPerKey * arrow[1]);
    };
  }

  private move(right: number, down: number): void {
    const elevation = this.turn.elevation + radiansPerPixel * down;
    this.turn = {
      azimuth: this.turn.azimuth - radiansPerPixel * right,
      elevation: Math.max(-Math.PI / 2, Math.min(Math.PI / 2, elevation)),
    };
    this.onChange();
  }
}
