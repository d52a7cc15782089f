// A slow, direct integration over the planet's disc that shares no geometry with the library.
import type { Values } from "../../../lib/fit/model/definition.ts";
import { gaussLegendre } from "../../../lib/numeric/quadrature.ts";

const { PI, sin, cos, sqrt } = Math, DEGREE = PI / 180;

/** SPIDERMAN's b at a longitude and latitude in radians. */
export type Brightness = (longitude: number, latitude: number) => number;

/** WASP-43 b. */
export const ORBIT = {
  ...{ t0: 0, per: 0.8135, a_abs: 0.01526, inc: 82.33, ecc: 0, w: 90 },
  ...{ rp: 0.1594, a: 4.855, p_u1: 0, p_u2: 0 },
};
export const BAND = { T_s: 4500, l1: 1.1e-6, l2: 1.7e-6 };

export function integral(f: (x: number) => number, from: number, to: number, count: number) {
  const { nodes, weights } = gaussLegendre(count), half = (to - from) / 2;
  let total = 0;
  for (let k = 0; k < count; k++) total += weights[k] * f(from + half * (1 + nodes[k]));
  return half * total;
}

/** In W/m³/sr. */
export function planck(wavelength: number, T: number) {
  const h = 6.62607015e-34, c = 299792458, k = 1.380649e-23;
  return 2 * h * c * c / wavelength ** 5 / Math.expm1(h * c / (wavelength * k * T));
}

export function radiance(T: number, { l1, l2 }: Values) {
  return T > 0 ? integral((wavelength) => planck(wavelength, T), l1, l2, 8) : 0;
}

/** The brightness of a map of temperatures. */
export function thermal(temperature: Brightness, values: Values): Brightness {
  const scale = values.rp ** 2 / (PI * radiance(values.T_s, values));
  return (longitude, latitude) => scale * radiance(temperature(longitude, latitude), values);
}

/** Zhang & Showman's temperature, as they print it. */
export function zhang({ xi, T_n, delta_T }: Values): Brightness {
  const shift = Math.atan(xi), eta = xi / ((1 + xi * xi) * 2 * Math.sinh(PI / (2 * xi)));
  return (longitude, latitude) => {
    const along = Math.abs(longitude) <= PI / 2
      ? cos(shift) * cos(longitude - shift) + eta * Math.exp(-longitude / xi)
      : eta * Math.exp((Math.sign(longitude) * PI - longitude) / xi);
    return T_n + delta_T * cos(latitude) * along;
  };
}

/** The star's place from the planet, with Kepler's equation solved by bisection. */
function place(t: number, { t0, per, ecc, w, a, inc }: Values) {
  const ratio = sqrt((1 - ecc) / (1 + ecc));
  const start = 2 * Math.atan(ratio * Math.tan((90 - w) * DEGREE / 2));
  const mean = start - ecc * sin(start) + 2 * PI * (t - t0) / per;
  let anomaly = mean;
  for (let step = 1; step > 1e-15; step /= 2) {
    anomaly += anomaly - ecc * sin(anomaly) < mean ? step : -step;
  }
  const u = w * DEGREE + 2 * Math.atan(Math.tan(anomaly / 2) / ratio);
  const r = a * (1 - ecc * cos(anomaly));
  return [-r * cos(u), -r * sin(u) * cos(inc * DEGREE), r * sin(u) * sin(inc * DEGREE)];
}

/** The place that is seen at a time, after the light's delay. */
export function seen(t: number, values: Values) {
  const days = values.a_abs / values.a * 1.495978707e11 / 299792458 / 86400;
  return place(t - (place(values.t0, values)[2] - place(t, values)[2]) * days, values);
}

/** The planet's flux, from `count` rings in each zone and `count` points on each ring's open arc. */
export function directFlux(brightness: Brightness, t: number, values: Values, count = 48) {
  const { t0, per, rp, inc, p_u1, p_u2 } = values, [x, y, z] = seen(t, values);
  const distance = z < 0 ? Math.hypot(x, y) / rp : 1e9, bearing = Math.atan2(y, x);
  const facing = PI - 2 * PI * (t - t0) / per, tilt = (inc - 90) * DEGREE;
  const ring = (angle: number) => {
    const r = sin(angle), mu = cos(angle);
    const cosine = (r * r + distance * distance - 1 / (rp * rp)) / (2 * r * distance);
    const hidden = Math.acos(Math.max(-1, Math.min(1, cosine)));
    const at = (turn: number) => {
      const west = r * cos(bearing + turn), north = r * sin(bearing + turn);
      const longitude = facing + Math.atan2(-west, mu * cos(tilt) - north * sin(tilt));
      const latitude = Math.asin(mu * sin(tilt) + north * cos(tilt));
      return brightness(longitude - 2 * PI * Math.round(longitude / (2 * PI)), latitude);
    };
    const darkening = 1 - p_u1 * (1 - mu) - p_u2 * (1 - mu) ** 2;
    return r * mu * darkening * integral(at, hidden, 2 * PI - hidden, count);
  };
  const touching = [Math.abs(distance - 1 / rp), distance + 1 / rp].filter((r) => r < 1);
  const edges = [0, ...touching.map(Math.asin), PI / 2];
  return edges.slice(1).reduce((sum, edge, k) => {
    const width = edge - edges[k];
    const crowded = (s: number) => ring(edges[k] + width * (1 - cos(s)) / 2) * width * sin(s) / 2;
    return sum + integral(crowded, 0, PI, count);
  }, 0);
}

/** Times spread over an orbit, and as many again while the two limbs cross in the eclipse. */
export function tellingTimes(values: Values, count: number) {
  const { t0, per, rp } = values, steps = 3000;
  const all = Array.from({ length: steps }, (_, k) => t0 + per * (k + 0.5) / steps);
  const partial = all.filter((t) => {
    const [x, y, z] = seen(t, values), separation = Math.hypot(x, y);
    return z < 0 && separation < 1 + rp && separation > 1 - rp;
  });
  const some = (times: number[]) =>
    times.length
      ? Array.from({ length: count }, (_, k) => times[Math.floor((k + 0.4) / count * times.length)])
      : [];
  return [...some(all), ...some(partial)];
}

export const ZHANG = { ...ORBIT, ...BAND, xi: 0.3, T_n: 1128, delta_T: 942 };

/** Values as a command's arguments. */
export function written(values: Values) {
  return Object.entries(values).map(([name, value]) => `${name}=${value}`).join(" ");
}
