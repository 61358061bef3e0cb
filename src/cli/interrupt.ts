const exitCodes = { SIGINT: 130, SIGTERM: 143 };
const signals = ["SIGINT", "SIGTERM"] as const;

/** A signal to a whole job arrives twice where a parent, such as npx, passes it on as well. */
const millisecondsOfEcho = 250;

/** The user or a scheduler has asked the command to stop. */
export class Interrupted extends Error {
  override readonly name = "Interrupted";

  constructor(
    message: string,
    readonly exitCode: number,
  ) {
    super(message);
  }
}

export interface Interrupts {
  readonly signal: AbortSignal;
  /**
   * From now on Ctrl-C aborts the signal. Until there is a step to save it should rather end the
   * process, which no handler could do in the middle of a long solve.
   */
  arm(): void;
  disarm(): void;
}

/** `advice` says how to go on after the interruption. A second Ctrl-C ends the process at once. */
export function watchInterrupts(advice: string): Interrupts {
  const controller = new AbortController();
  let isArmed = false;
  const disarm = (): void => {
    signals.forEach((name) => process.off(name, stop));
    isArmed = false;
  };
  const stop = (name: keyof typeof exitCodes): void => {
    controller.abort(new Interrupted(`Interrupted. ${advice}`, exitCodes[name]));
    setTimeout(disarm, millisecondsOfEcho).unref();
  };
  const arm = (): void => {
    if (isArmed || controller.signal.aborted) return;
    signals.forEach((name) => process.on(name, stop));
    isArmed = true;
  };
  return { signal: controller.signal, arm, disarm };
}
