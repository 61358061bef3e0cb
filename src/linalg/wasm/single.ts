/** The kernels are compiled once for each precision, with this file or its twin as a library. */
export type real = f32;
