// Round ticks whose labels do not touch.
import type { Axis } from "./figure.ts";
import type { Scale } from "./scale.ts";

/** A labelled tick. */
export interface Tick {
  readonly value: number;
  readonly label: string;
}

/** What is written along an axis. */
export interface Ticks {
  readonly major: readonly Tick[];
  readonly minor: readonly number[];
  /** A constant taken out of the labels. `title` names it. */
  readonly offset: number;
  readonly title: string;
}

/** The room along an axis, in pixels or characters. */
export interface Room {
  readonly length: number;
  /** The distance between ticks to aim for. */
  readonly spacing: number;
  /** How much of the length a label takes, with the gap that it needs. */
  size(label: string): number;
  /** `1e-14` in place of `10⁻¹⁴`. */
  readonly isPlain?: boolean;
}

function signed(text: string, { isPlain }: Room): string {
  return isPlain ? text : text.replace("-", "−");
}

function scientific(mantissa: string, exponent: number, room: Room): string {
  if (room.isPlain) return `${mantissa}e${exponent}`;
  const raised = String(exponent).replace(/./g, (c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(c)] ?? "⁻");
  return `${signed(mantissa, room)}×10${raised}`;
}

/** `digits` × 10^`exponent`, as the nearest double. */
function decimal(digits: number, exponent: number): number {
  return Number(`${digits}e${exponent}`);
}

/** A label with a constant taken out, ahead of its unit: `Time − 2457000 (d)`. */
export function withOffset(label: string, offset: number): string {
  if (offset === 0) return label;
  // Times that are already counted from a zero get a later one.
  const zero = /(?<= [-−] )2[\d.]{6,}(?=[^()]*\)$)/.exec(label)?.[0];
  if (zero) return label.replace(zero, String(Number((Number(zero) + offset).toFixed(8))));
  const [, name, unit = ""] = /^(.*?)( \([^()]*\))?$/s.exec(label)!;
  return `${name || "Value"} ${offset > 0 ? "−" : "+"} ${Math.abs(offset)}${unit}`;
}

/** A round number near or below `low` that leaves few digits in the values up to `high`. */
function roundOffset(low: number, high: number): number {
  const place = Math.ceil(Math.log10(high - low));
  // A whole number of days reads better than 2454954.35, while the rest stays short.
  const exponent = place < 0 && place >= -2 && Math.abs(low) >= 1000 ? 0 : place;
  // The margin before the first value should not cost the round number at which the data start.
  return decimal(Math.floor((low + (high - low) / 10) / 10 ** exponent), exponent);
}

function fits(ticks: readonly Tick[], scale: Scale, room: Room): boolean {
  return ticks.every((tick, k) => k === 0 || isClear(ticks[k - 1], tick, scale, room));
}

function isClear(a: Tick, b: Tick, scale: Scale, room: Room): boolean {
  const distance = Math.abs(scale.at(a.value) - scale.at(b.value)) * room.length;
  return distance >= (room.size(a.label) + room.size(b.label)) / 2;
}

/** The ticks that are left when each that touches the one before is dropped. */
function spaced(ticks: readonly Tick[], scale: Scale, room: Room): Tick[] {
  const kept: Tick[] = [];
  for (const tick of ticks) {
    if (kept.length === 0 || isClear(kept.at(-1)!, tick, scale, room)) kept.push(tick);
  }
  return kept;
}

type Marks = Omit<Ticks, "title">;

/** The multiples of `digit` × 10^`exponent` in a range, as multiples of 10^`exponent`. */
function multiples(low: number, high: number, digit: number, exponent: number): number[] {
  const step = decimal(digit, exponent), first = Math.ceil(low / step - 1e-9);
  const length = Math.min(1000, Math.floor(high / step + 1e-9) - first + 1);
  return Array.from({ length }, (_, k) => (first + k) * digit);
}

function linearTicks(scale: Scale, room: Room): Marks {
  const size = Math.max(Math.abs(scale.low), Math.abs(scale.high)), span = scale.high - scale.low;
  // Julian dates lose their leading digits sooner than other numbers, which are shorter.
  const offset = size / span > (size > 1e6 && size < 1e8 ? 200 : 2e5)
    ? roundOffset(scale.low, scale.high)
    : 0;
  const [low, high] = [scale.low - offset, scale.high - offset];
  const top = Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high))));
  const withStep = (digit: number, exponent: number): Marks => {
    const write = (count: number): string => {
      if (top >= -4 && (top < 6 || (top < 8 && exponent < 5))) {
        return signed(decimal(count, exponent).toFixed(Math.max(0, -exponent)), room);
      }
      const mantissa = decimal(count, exponent - top).toFixed(Math.max(0, top - exponent));
      return count === 0 ? "0" : scientific(mantissa, top, room);
    };
    const major = multiples(low, high, digit, exponent)
      .map((count) => ({ value: offset + decimal(count, exponent), label: write(count) }));
    const minor = multiples(low, high, digit === 1 ? 2 : digit === 2 ? 5 : 10, exponent - 1)
      .filter((count) => count % (10 * digit) !== 0)
      .map((count) => offset + decimal(count, exponent - 1));
    return { major, minor, offset };
  };
  const wanted = span / Math.max(2.5, room.length / room.spacing);
  let finer: Marks | undefined;
  for (let exponent = Math.floor(Math.log10(wanted)) - 1;; exponent++) {
    for (const digit of [1, 2, 5]) {
      const marks = withStep(digit, exponent);
      if (finer && marks.major.length < 2) {
        return { ...finer, major: spaced(finer.major, scale, room) };
      }
      if (decimal(digit, exponent) >= wanted * 0.7 && fits(marks.major, scale, room)) return marks;
      finer = marks;
    }
  }
}

function logTicks(scale: Scale, room: Room): Marks {
  const [first, last] = [Math.floor(Math.log10(scale.low)), Math.ceil(Math.log10(scale.high))];
  const isShort = scale.low >= 1e-4 && scale.high < 1e5;
  const at = (digits: readonly number[], stride = 1): Tick[] =>
    Array.from({ length: last - first + 1 }, (_, k) => first + k)
      .filter((exponent) => exponent % stride === 0)
      .flatMap((exponent) =>
        digits.map((digit) => {
          const value = decimal(digit, exponent);
          const power = scientific(`${digit}`, exponent, room).replace(/^1×/, "");
          return { value, label: isShort ? String(value) : power };
        })
      )
      .filter(({ value }) => Math.abs(scale.at(value) - 0.5) <= 0.5 + 1e-9);
  if (at([1, 2, 5]).length < 3) return linearTicks(scale, room);
  const decade = room.length / scale.span;
  const choices = [
    ...(decade >= 2.2 * room.spacing || at([1]).length < 2 ? [at([1, 2, 5]), at([1, 3])] : []),
    ...[1, 2, 3, 5, 10, 20, 50, 100].filter((n) => n * decade >= room.spacing * 0.45).map((n) =>
      at([1], n)
    ),
  ];
  const major = choices.find((ticks) => ticks.length >= 2 && fits(ticks, scale, room)) ??
    spaced(at(at([1]).length >= 2 ? [1] : [1, 2, 5]), scale, room);
  const minor = at(
    decade >= room.spacing * 0.4 ? [1, 2, 3, 4, 5, 6, 7, 8, 9] : decade >= 4 ? [1] : [],
  )
    .map(({ value }) => value).filter((value) => !major.some((tick) => tick.value === value));
  return { major, minor, offset: 0 };
}

/** The ticks of an axis, and its title. */
export function ticksOf(axis: Axis, scale: Scale, room: Room): Ticks {
  if (axis.hidden) return { major: [], minor: [], offset: 0, title: "" };
  const own = axis.ticks?.filter(({ value }) => Math.abs(scale.at(value) - 0.5) <= 0.5 + 1e-9)
    .sort((a, b) => a.value - b.value);
  const marks = own
    ? { major: spaced(own, scale, room), minor: own.map(({ value }) => value), offset: 0 }
    : (scale.log ? logTicks : linearTicks)(scale, room);
  return { ...marks, title: withOffset(axis.label ?? "", marks.offset) };
}
