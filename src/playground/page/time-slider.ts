import { typeset } from "../../io/plots/text.js";
import { byId } from "./dom.js";

const millisecondsPerFrame = 150;

export class TimeSlider {
  /** At the slider's end it is infinite, and so follows a run as it goes. */
  time = Infinity;
  isPlaying = false;
  private times: readonly number[] = [];
  private readonly input = byId<HTMLInputElement>("time");

  constructor(private readonly onChange: () => void) {
    this.input.oninput = () => {
      this.play(false);
      this.moveTo(this.input.valueAsNumber);
    };
    byId("play").onclick = () => {
      this.play(!this.isPlaying);
      this.onChange();
    };
  }

  /** The times at which it stops. */
  offer(times: readonly number[]): void {
    this.times = times;
    if (times.length === 0) this.time = Infinity;
    if (times.length < 2) this.play(false);
    byId("clock").hidden = times.length < 2;
    const after = times.findIndex((time) => time >= this.time);
    const index = after < 0 ? times.length - 1 : after;
    const ariaValueText = typeset(times[index] ?? 0, 6);
    Object.assign(this.input, {
      max: String(times.length - 1),
      value: String(index),
      ariaValueText,
    });
  }

  /** To be awaited when a frame has been shown. While it plays, this asks for the next. */
  async shown(since: number): Promise<void> {
    if (!this.isPlaying) return;
    await new Promise((resolve) =>
      setTimeout(resolve, since + millisecondsPerFrame - performance.now()),
    );
    if (this.isPlaying) this.moveTo((this.input.valueAsNumber + 1) % this.times.length);
  }

  private moveTo(index: number): void {
    this.time = index < this.times.length - 1 ? this.times[index] : Infinity;
    this.onChange();
  }

  private play(plays: boolean): void {
    this.isPlaying = plays;
    byId("play").textContent = plays ? "Pause" : "Play";
  }
}
