// Matches the items of a stage to a command's declared arguments, and converts their values.
import { AstroError, nearestName, unknownName } from "../../lib/base/errors.ts";
import { type Phase, ScriptError, type Source, type Span, textOf } from "../syntax/source.ts";
import { type Item, spanning, type Stage } from "../syntax/tree.ts";
import type { Argument } from "./argument.ts";
import { variablesKnown } from "./calculate.ts";
import type { Command } from "./command.ts";
import type { Datum } from "./datum.ts";
import { isStop } from "./diagnostics.ts";
import { evaluateTerm } from "./evaluate.ts";
import { PENDING, type Pending, type Variables } from "./variables.ts";

/** Where a script is being checked or run. */
export interface Setting {
  readonly source: Source;
  readonly variables: Variables;
  readonly phase: Phase;
}

/** The converted arguments of one call. */
export interface Binding {
  readonly args: Record<string, unknown>;
  readonly others: Map<string, NonNullable<unknown>>;
  /** False during the check if a value is still pending. */
  readonly isComplete: boolean;
}

/** Runs an action, blaming any failure on a span unless it has its place already. */
export async function blaming<T>(
  setting: Setting,
  span: Span,
  action: () => T | Promise<T>,
): Promise<T> {
  try {
    return await action();
  } catch (error) {
    if (error instanceof ScriptError || isStop(error)) throw error;
    throw new ScriptError(error, setting.source, span, setting.phase);
  }
}

/** An argument and the items that give its value. */
interface Assignment {
  readonly name: string;
  readonly argument: Argument<unknown>;
  readonly isOther: boolean;
  readonly items: Item[];
}

function assign(
  command: Command,
  items: readonly Item[],
  { source, phase }: Setting,
): Assignment[] {
  const declared = Object.entries(command.args ?? {}), assignments: Assignment[] = [];
  const refuse = (error: AstroError, span: Span): ScriptError =>
    new ScriptError(error, source, span, phase);
  const declaredAs = (key?: string): [string, Argument<unknown>] | undefined =>
    declared.find(([name, { traits }]) => name === key || traits.aliases?.includes(key!));
  const keyed = new Set(items.map(({ key }) => declaredAs(key?.name)?.[0]));
  const open = declared.filter(([name, { traits }]) => traits.isPositional && !keyed.has(name));

  items.forEach((item, k) => {
    const last = assignments.at(-1), known = declaredAs(item.key?.name);
    // In `where x = 2` the key belongs to the expression, whose parser has the better message.
    const isBare = !item.key || (!known && !command.others);
    if (isBare && last?.argument.traits.isSource) return last.items.push(item);
    if (k > 0 && items[k - 1].end === item.start) {
      const error = new AstroError(
        "These values touch",
        "Put a space between them, or quotes around both",
      );
      throw refuse(error, spanning([items[k - 1], item]));
    }
    if (!item.key || (isBare && open[0]?.[1].traits.isSource)) {
      const rest = assignments.find(({ argument }) => argument.traits.isRest);
      if (rest && open.length === 0) return rest.items.push(item);
      if (open.length === 0) throw refuse(surplus(command, textOf(source, item), last), item);
      const [name, argument] = open.shift()!;
      return assignments.push({ name, argument, isOther: false, items: [item] });
    }
    const [name, argument] = known ?? [item.key.name, command.others];
    if (!argument) {
      const names = declared.map(([name]) => name);
      const { message, hint } = unknownName(`argument of ${command.name}`, name, names);
      const { hints = {} } = command;
      throw refuse(
        new AstroError(message, Object.hasOwn(hints, name) ? hints[name] : hint),
        item.key,
      );
    }
    if (assignments.some((earlier) => earlier.name === name && earlier.isOther === !known)) {
      throw refuse(new AstroError(`${name} is given twice`), item);
    }
    assignments.push({
      name,
      argument,
      isOther: !known,
      items: [{ ...item, start: item.term.start }],
    });
  });
  return assignments;
}

function surplus(command: Command, text: string, last?: Assignment): AstroError {
  const meant = nearestName(text, Object.keys(command.args ?? {}));
  const hint = meant
    ? `Did you mean ${meant}=…?`
    : last?.argument.traits.unit && /^\p{L}/u.test(text)
    ? "Write a unit against its number, as in 30min"
    : last?.argument.traits.completes === "file"
    ? "Put quotes around a file name that has spaces"
    : `See help ${command.name}`;
  return new AstroError(`${command.name} has no place for ${text.slice(0, 60)}`, hint);
}

async function datumFor(
  { argument, items }: Assignment,
  setting: Setting,
): Promise<Datum | Pending> {
  const { source, variables } = setting, raw = textOf(source, spanning(items));
  if (argument.traits.isSource) return { type: "text", value: raw, raw };
  const data: (Datum | Pending)[] = [];
  for (const { term } of items) {
    data.push(await blaming(setting, term, () => evaluateTerm(term, source, variables)));
  }
  if (data.some((datum) => datum.type === "pending")) return PENDING;
  return data.length === 1 ? data[0] : { type: "list", items: data as Datum[], raw };
}

/** Binds the items that follow the command's words. */
export async function bind(command: Command, stage: Stage, setting: Setting): Promise<Binding> {
  const words = command.name.split(" ").length;
  const assignments = assign(command, stage.items.slice(words), setting);
  const args: Record<string, unknown> = {}, others = new Map<string, NonNullable<unknown>>();
  let isComplete = true;
  for (const [name, { traits }] of Object.entries(command.args ?? {})) {
    args[name] = traits.fallback;
    if (!traits.isRequired || assignments.some((given) => given.name === name)) continue;
    const error = new AstroError(`${command.name} needs ${name}`, traits.summary);
    throw new ScriptError(error, setting.source, stage, setting.phase);
  }
  for (const assignment of assignments) {
    const { name, argument, isOther, items } = assignment;
    const datum = await datumFor(assignment, setting);
    const value = datum.type === "pending"
      ? undefined
      : await blaming(setting, spanning(items), async () => {
        try {
          const converted = await argument.convert(datum);
          const symbols = (converted as { symbols?(): string[] } | undefined)?.symbols?.() ?? [];
          return variablesKnown(symbols, setting.variables) ? converted : undefined;
        } catch (error) {
          throw error instanceof AstroError
            ? new AstroError(`${name}: ${error.message}`, error.hint)
            : error;
        }
      });
    if (value === undefined) isComplete = false;
    else if (isOther) others.set(name, value!);
    else args[name] = value;
  }
  if (isComplete) await blaming(setting, stage, () => command.check?.(args));
  return { args, others, isComplete };
}
