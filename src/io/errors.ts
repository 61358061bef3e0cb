/** A fault in a file or an argument that the user gave. The message is complete as it stands. */
export class InputError extends Error {
  override readonly name = "InputError";
}

const systemReasons: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder, not a file",
  ENOTDIR: "a part of its path is a file, not a folder",
  EEXIST: "a file of that name is in the way",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than the system allows",
  ENAMETOOLONG: "its name is too long",
};

/** The code of an error from the operating system, such as ENOENT. */
export function systemCode(error: unknown): string | undefined {
  const isSystemError = error instanceof Error && "syscall" in error && "code" in error;
  return isSystemError ? String(error.code) : undefined;
}

/** An error from the operating system in plain words. */
export function systemReason(error: unknown): string {
  const known = systemReasons[systemCode(error) ?? ""];
  return known ?? (error instanceof Error ? error.message : String(error));
}

/** The refusal to write over a file that cutfem did not make. */
export function foreignFileError(file: string): InputError {
  return new InputError(`${file} is not from cutfem and would be lost: move it, or choose --out`);
}
