export const isGlob = (pattern: string): boolean => pattern.includes('*');

/** Matches a name against a pattern in which `*` stands for any run of characters. It never backtracks. */
export function matchesGlob(pattern: string, name: string): boolean {
  const [head = '', ...rest] = pattern.split('*');
  const tail = rest.pop();
  if (tail === undefined) return name === pattern;
  if (!name.startsWith(head)) return false;

  let position = head.length;
  for (const part of rest) {
    position = name.indexOf(part, position);
    if (position < 0) return false;
    position += part.length;
  }
  return name.length - tail.length >= position && name.endsWith(tail);
}

export function matchesAnyGlob(patterns: readonly string[], name: string): boolean {
  return patterns.some((pattern) => matchesGlob(pattern, name));
}

/** Whether some name matches both patterns. Between their first and last stars, a name can hold what each asks for. */
export function globsOverlap(left: string, right: string): boolean {
  if (!isGlob(left)) return matchesGlob(right, left);
  if (!isGlob(right)) return matchesGlob(left, right);
  const headOf = (pattern: string): string => pattern.slice(0, pattern.indexOf('*'));
  const tailOf = (pattern: string): string => pattern.slice(pattern.lastIndexOf('*') + 1);
  return (
    (left.startsWith(headOf(right)) || right.startsWith(headOf(left))) &&
    (left.endsWith(tailOf(right)) || right.endsWith(tailOf(left)))
  );
}
