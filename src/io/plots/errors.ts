/** A plot that the stored results cannot give. The report says why and goes on. */
export class PlotError extends Error {
  override readonly name = "PlotError";
}
