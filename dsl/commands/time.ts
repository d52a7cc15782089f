import type { Table } from "../../lib/table/table.ts";
import { timeSystemOf } from "../../lib/time/systems.ts";
import { arg, type Argument } from "../runtime/argument.ts";
import { type Command, command } from "../runtime/command.ts";
import { toNumber, toText } from "../runtime/datum.ts";
import { checkStar, located, PLACE, POSITION, STAR } from "./catalogue/arguments.ts";

const barycentric = () => import("../../lib/catalogue/sky/barycentric.ts");

const SYSTEMS = ["JD", "MJD", "HJD", "BJD"].flatMap((count) =>
  ["UTC", "TT", "TDB"].map((scale) => `${count}_${scale}`)
);

/** Declares the name of a time system. */
export function timeSystem(summary: string): Argument<string | undefined> {
  return arg.custom({ expects: "time system", summary, completes: SYSTEMS }, (datum) => {
    const name = toText(datum, "a time system");
    timeSystemOf(name);
    return name;
  });
}

const STAMPS = {
  from: timeSystem("System of the times (default: what the table says, or else JD_UTC)"),
  zero: arg.number("Julian date from which the times count, such as 2450000", { unit: "d" }),
  time: arg.column("Column of times, as numbers or ISO dates"),
  stamp: arg.choice("The moment of an exposure that the times mark (default middle)", [
    "start",
    "middle",
    "end",
  ]),
  exposure: arg.custom(
    { expects: "number or column", summary: "Length of an exposure, as in 60s", unit: "d" },
    async (datum) => datum.type === "number" ? await toNumber(datum, "d") : toText(datum),
  ),
};

const NIGHT = "read examples/night_utc.txt";
const WHERE = "ra=10:00:00 dec=+50:00:00 site=Warsaw";

/** Barycentric times and velocities. */
export const commands: Command[] = [
  command({
    name: "bjd",
    input: "table",
    output: "same",
    summary: "Convert the times to BJD_TDB, or between any of JD, MJD, HJD and BJD",
    details: "The new column has the system's name and becomes the time; the old one stays. A " +
      "system ends in _UTC, _TT or _TDB. The position defaults to the table's own, and the " +
      "place to the Earth's centre, which is within 21 ms of any site.",
    examples: [
      `${NIGHT} | bjd ${WHERE} from=JD_UTC stamp=start exposure=60s`,
      "read examples/night.csv | bjd ra=150 dec=50 to=HJD_UTC",
      `${NIGHT} | bjd target=WASP-43`,
    ],
    args: {
      ...STAR,
      ...STAMPS,
      to: timeSystem("System to convert to").default("BJD_TDB"),
      ...PLACE,
      ...POSITION,
    },
    check: checkStar,
    run: async (table: Table, call) => (await barycentric()).withBjd(table, await located(call)),
  }),
  command({
    name: "berv",
    input: "table",
    output: "same",
    summary: "Add the barycentric correction of a radial velocity, in m/s",
    details: "A measured velocity v becomes v + berv + v × berv / c. No column is changed. After " +
      "bjd, the position and the site are those given there.",
    examples: [`${NIGHT} | berv ${WHERE} from=JD_UTC`],
    args: { ...STAR, ...STAMPS, ...PLACE, ...POSITION },
    check: checkStar,
    run: async (table: Table, call) => (await barycentric()).withBerv(table, await located(call)),
  }),
];
