import { raise } from '../runtime/exception.ts';
import { double, type Real, toLong } from '../runtime/numbers.ts';
import { constants, statics } from './define.ts';

const unary =
  (compute: (x: number) => number) =>
  (x: Real): Real =>
    double(compute(x.value));
const binary =
  (compute: (x: number, y: number) => number) =>
  (x: Real, y: Real): Real =>
    double(compute(x.value, y.value));

function roundHalfEven(x: number): number {
  const rounded = Math.round(x);
  return rounded - x === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

function floorMod(x: bigint, y: bigint): bigint {
  return y === 0n ? raise('ArithmeticException', 'Division by zero.') : ((x % y) + y) % y;
}

/** Painless offers only the `double` forms, so `Math.max(1, 2)` is 2.0. */
export const MATH_MEMBERS = [
  ...constants('Math', 'double', { PI: double(Math.PI), E: double(Math.E) }),
  ...statics('Math', {
    'double abs(double)': unary(Math.abs),
    'double min(double, double)': binary(Math.min),
    'double max(double, double)': binary(Math.max),
    'double signum(double)': unary(Math.sign),
    'double floor(double)': unary(Math.floor),
    'double ceil(double)': unary(Math.ceil),
    'double rint(double)': unary(roundHalfEven),
    'long round(double)': ({ value }) => toLong(double(Math.round(value))),
    'long floorMod(long, long)': floorMod,
    'long floorDiv(long, long)': (x, y) => BigInt.asIntN(64, (x - floorMod(x, y)) / y),
    'double pow(double, double)': binary(Math.pow),
    'double sqrt(double)': unary(Math.sqrt),
    'double cbrt(double)': unary(Math.cbrt),
    'double hypot(double, double)': binary(Math.hypot),
    'double exp(double)': unary(Math.exp),
    'double expm1(double)': unary(Math.expm1),
    'double log(double)': unary(Math.log),
    'double log10(double)': unary(Math.log10),
    'double log1p(double)': unary(Math.log1p),
    'double sin(double)': unary(Math.sin),
    'double cos(double)': unary(Math.cos),
    'double tan(double)': unary(Math.tan),
    'double asin(double)': unary(Math.asin),
    'double acos(double)': unary(Math.acos),
    'double atan(double)': unary(Math.atan),
    'double atan2(double, double)': binary(Math.atan2),
    'double sinh(double)': unary(Math.sinh),
    'double cosh(double)': unary(Math.cosh),
    'double tanh(double)': unary(Math.tanh),
    'double toRadians(double)': unary((degrees) => degrees * (Math.PI / 180)),
    'double toDegrees(double)': unary((radians) => radians * (180 / Math.PI)),
    'double random()': () => double(Math.random()),
  }),
];
