/** Sizes of input beyond which a file is refused. Each lies far above what a real case needs. */
export const maxFileLength = 500_000;
export const maxDataDepth = 100;
export const maxDataValues = 200_000;
export const maxRuns = 10_000;
export const maxLevels = 12;
