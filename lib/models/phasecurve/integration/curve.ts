// The planet's flux as a function of phase. It repeats every orbit, so it is built once for a set of
// parameters, and a point then costs one interpolation. No node depends on the times asked for.
import { clamp } from "../../../numeric/arrays.ts";
import { piecewise, smoothStep } from "./approximation.ts";
import type { Cover, CoverStore } from "./eclipse_nodes.ts";
import { fieldCover, visibleCap } from "./occultation.ts";
import { capFlux, fieldFlux } from "./rotation.ts";
import {
  type Cap,
  type Darkening,
  dot,
  type Field,
  litCap,
  type Surface,
} from "../maps/surface.ts";
import type { Passage, Track } from "./track.ts";

/** A flux, in units of the star's, at a phase from 0 to 1. */
export type Curve = (phase: number) => number;

/** A map on its orbit. */
export interface Planet {
  readonly surface: Surface;
  readonly law: Darkening;
  readonly track: Track;
  /** In stellar radii. */
  readonly radius: number;
  /** Where to keep nodes, if the same orbit is likely to come again. */
  readonly covers?: CoverStore;
}

/** The light of one pattern. */
interface Source {
  /** With no star in the way. */
  readonly whole: Curve;
  /** While the star covers part of the planet. */
  partial(passage: Passage): Curve;
}

/** The finest detail that the quadrature follows. */
export const FINEST_DETAIL = 32;

function sumOf(curves: readonly Curve[]): Curve {
  return curves.reduce((sum, curve) => (phase) => sum(phase) + curve(phase));
}

/** Fades from one curve to another as `share` goes from 0 to 1. A curve is made only if it counts. */
function fade(share: number, from: () => Curve, to: () => Curve): Curve {
  if (share === 0 || share === 1) return share ? to() : from();
  const [first, second] = [from(), to()];
  return (phase) => (1 - share) * first(phase) + share * second(phase);
}

/** Numbers of nodes are whole, so one level of detail fades into the next rather than jumping. */
function atDetail(detail: number, make: (level: number) => Curve): Curve {
  const held = clamp(detail, 1, FINEST_DETAIL), level = Math.floor(held);
  return fade(smoothStep(5 * (held - level)), () => make(level), () => make(level + 1));
}

/** Follows `exact` through ingress and egress with `nodes` values of it in each. */
function interpolated(
  exact: Curve,
  whole: Curve,
  { contacts, isTotal }: Passage,
  nodes: number,
): Curve {
  const atContact = (k: number): number =>
    k === 0 || k === 3 ? whole(contacts[k]) : isTotal ? 0 : exact(contacts[k]);
  return piecewise(exact, contacts, nodes, atContact);
}

function capSource(cap: Cap, { law, track }: Planet): Source {
  const flux = capFlux(cap, law), isEven = cap.radius >= Math.PI;
  const reflected: Curve = (phase) => {
    const { toStar, distance } = track.illumination(phase);
    return flux(dot(toStar, track.toObserver(phase))) / (distance * distance);
  };
  const emitted: Curve = isEven ? flux : (phase) => flux(dot(cap.axis, track.toObserver(phase)));
  const whole = cap.reflects ? reflected : emitted;
  const exact: Curve = (phase) =>
    visibleCap(litCap(cap, track.illumination(phase)), law, track.overlap(phase), whole(phase));
  // An edge puts kinks into the curve, which makes it unfit to interpolate.
  return { whole, partial: (passage) => isEven ? interpolated(exact, whole, passage, 20) : exact };
}

/** How far into the disc the terminator comes during the eclipse, from 0 to 1. */
function terminatorReach(track: Track, { contacts }: Passage): number {
  const [first, last] = [contacts[0], contacts[3]].map((phase) => track.toObserver(phase)[0]);
  return 1 - Math.min(Math.max(0, first), Math.max(0, last));
}

function fieldSource(field: Field, { law, track, radius, covers }: Planet): Source {
  const whole = atDetail(
    field.detail,
    (level) => fieldFlux(field, law, track.latitude, 10 + 8 * level),
  );
  const during = (passage: Passage, level: number, isCrowded: boolean): Curve => {
    const size = isCrowded ? 1 + level + Math.min(level / 2, 4) : level;
    const mesh = { chords: 6 + 8 * size, pairs: 2 + Math.ceil(1.5 * size), isCrowded };
    const coverAt = (phase: number): Cover => fieldCover(field, law, track.overlap(phase), mesh);
    const exact: Curve = (phase) =>
      (covers?.at(isCrowded ? -level : level, phase, coverAt) ?? coverAt(phase))
        .flux(field.shade, whole(phase));
    return interpolated(exact, whole, passage, Math.ceil(9 + 9 * Math.min(size, 16)));
  };
  function partial(passage: Passage): Curve {
    // Foreshortening squeezes a bright side that is turned away, and brings any crease into view.
    const reach = terminatorReach(track, passage), crease = Math.sqrt((field.seam ?? 0) * reach);
    const detail = Math.max(
      field.detail * (1 + (field.seam === undefined ? 0 : reach)),
      5.5 * crease,
    );
    // The limb of a star that is hardly larger than the planet bends sharply across the disc.
    return atDetail(detail, (level) =>
      fade(
        smoothStep((radius - 0.3) / 0.1),
        () => during(passage, level, false),
        () => during(passage, level, true),
      ));
  }
  return { whole, partial };
}

function eclipsed({ whole, partial }: Source, passage: Passage): Curve {
  const { contacts: [first, second, third, last], isTotal } = passage, during = partial(passage);
  return (phase) => {
    if (!(phase > first && phase < last)) return whole(phase);
    return isTotal && phase >= second && phase <= third ? 0 : during(phase);
  };
}

/** The planet's curve, with or without the eclipse. */
export function planetCurve(planet: Planet, withEclipse: boolean): Curve {
  const { surface: { field, caps }, track } = planet;
  const sources = caps.map((cap) => capSource(cap, planet));
  if (field) sources.push(fieldSource(field, planet));
  const passage = withEclipse ? track.passage("eclipse") : undefined;
  return sumOf(sources.map((source) => passage ? eclipsed(source, passage) : source.whole));
}
