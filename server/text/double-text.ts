/** A finite number as Java prints it: `50.0`, `1.0E7`. For a float, `shortest` has the fewest digits that name it. */
export function doubleText(value: number, shortest = value): string {
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const magnitude = Math.abs(shortest);
  if (magnitude >= 1e-3 && magnitude < 1e7)
    return Number.isInteger(shortest) ? `${shortest}.0` : `${shortest}`;
  const scientific = shortest.toExponential();
  return (scientific.includes('.') ? scientific : value.toExponential(1)).replace(/e\+?/, 'E');
}
