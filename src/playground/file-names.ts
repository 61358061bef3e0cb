/** A browser gives a file's name without its folder. */
export const baseName = (path: string): string => path.replace(/^.*[/\\]/s, "");

export const stemOf = (name: string): string => baseName(name).replace(/(?<=.)\.[^.]*$/, "");
