/** Insertions, deletions, substitutions and swaps of neighbours that turn one word into another. */
function editDistance(from: string, to: string): number {
  const rows = [Array.from({ length: to.length + 1 }, (_, column) => column)];
  for (let i = 1; i <= from.length; i++) {
    const row = [i];
    for (let j = 1; j <= to.length; j++) {
      const substitution = rows[i - 1][j - 1] + Number(from[i - 1] !== to[j - 1]);
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, substitution);
      const swapped = i > 1 && j > 1 && from[i - 1] === to[j - 2] && from[i - 2] === to[j - 1];
      if (swapped) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[from.length][to.length];
}

const longestCompared = 64;
const mostListed = 16;

/** The valid name that a misspelt one most likely stands for, if any is close. */
export function nearestName(name: string, valid: Iterable<string>): string | undefined {
  const typed = name.slice(0, longestCompared).toLowerCase();
  let nearest: string | undefined;
  let least = Math.min(typed.length, Math.max(2, Math.floor(typed.length / 3)) + 1);
  for (const candidate of valid) {
    const distance = editDistance(typed, candidate.slice(0, longestCompared).toLowerCase());
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest;
}

/** The end of a message about an unknown name: the nearest valid one, or else a list of them. */
export function suggestion(name: string, valid: Iterable<string>): string {
  const names = [...valid];
  const nearest = nearestName(name, names);
  if (nearest !== undefined) return `did you mean "${nearest}"?`;
  if (names.length === 0) return "none is defined here";
  const more = names.length > mostListed ? ", …" : "";
  return `valid here: ${names.slice(0, mostListed).join(", ")}${more}`;
}
