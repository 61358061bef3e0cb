/** The version in package.json, which portable code cannot read. A test keeps the two equal. */
export const version = "0.1.0";
