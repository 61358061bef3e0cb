export function toBase64(bytes: Uint8Array): string {
  // A call takes only so many arguments.
  const chunk = 0x8000;
  let characters = "";
  for (let at = 0; at < bytes.length; at += chunk)
    characters += String.fromCharCode(...bytes.subarray(at, at + chunk));
  return btoa(characters);
}

export const fromBase64 = (text: string): Uint8Array =>
  Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
