// The interpreter. It walks a script twice: to check all of it, and then to run it.
import { AstroError } from "../../lib/base/errors.ts";
import type { Control, Value } from "../../lib/base/value.ts";
import { randomSeed } from "../../lib/numeric/random.ts";
import { readLiteral } from "../syntax/literal.ts";
import { parse } from "../syntax/parser.ts";
import { ScriptError, type Source, type Span, textOf } from "../syntax/source.ts";
import { spanning, type Stage, type Statement } from "../syntax/tree.ts";
import { bind, type Binding, blaming, type Setting } from "./binding.ts";
import type { Command, Host } from "./command.ts";
import { type Datum, datumOf, measurementOf, valueOf } from "./datum.ts";
import { evaluateExpression, evaluateTerm } from "./evaluate.ts";
import { History } from "./history.ts";
import { OutputCheck } from "./outputs.ts";
import * as registry from "./registry.ts";
import { expressionScope, kindOf, type Pending, type Variables } from "./variables.ts";

/** What a session needs of the program around it. */
export interface Surroundings extends Host {
  /** Given the value of each statement but a `let`. `isQuiet` if people need not see it. */
  print(value: Value, isQuiet: boolean): void;
  /** Runs one stage, giving it the means to stop and to show progress. */
  supervise(command: Command, work: (control: Control) => Promise<Value>): Promise<Value>;
  /** The source of default seeds (default: fresh ones). */
  seed?(): number;
  /** Sees the arguments of each stage that runs, and returns those that it is to run with. */
  adjust?(command: Command, args: Binding["args"]): Binding["args"];
  /** Whether `adjust` will let a file be replaced. */
  isOwn?(path: string): boolean;
}

/** A stage as the check found it. */
interface PlannedCall {
  readonly stage: Stage;
  readonly command: Command;
  readonly binding: Binding;
}

const SILENT: Host = {
  show() {},
  note() {},
  warn() {},
  screen: () => ({ columns: 80, rows: 24, color: false }),
};

/** The leading words of a stage in lower case, some of which name its command. */
function leadingWords({ items }: Stage, source: Source): string[] {
  const end = items.findIndex(({ key, term }) => key || term.type !== "word");
  return items.slice(0, end < 0 ? 4 : Math.min(4, end)).map((item) => asWord(source, item));
}

/** Text as a word of a command's name: in lower case, without quotes, and with a hyphen for a space. */
function asWord(source: Source, span: Span): string {
  return textOf(source, span).toLowerCase().replace(/^["']|["']$/g, "").replace(/\s+/g, "-");
}

/** The stage with a word of its command mended, if it was written `two temperature` or in quotes. */
function withWordJoined(stage: Stage, source: Source): Stage | undefined {
  const words = leadingWords(stage, source), { items } = stage;
  for (let from = 1; from <= words.length && from < items.length; from++) {
    for (const to of [from + 1, from + 2]) {
      const span = spanning(items.slice(from, to));
      if (registry.commandsNamed([...words.slice(0, from), asWord(source, span)]).length === 0) {
        continue;
      }
      const word = { ...span, term: { ...span, type: "word" as const } };
      return { ...stage, items: items.toSpliced(from, to - from, word) };
    }
  }
}

/** Whether a stage is a value or a sum, such as `$fit` or `2 * $a`, and not a command. */
function isValue({ items: [first, second] }: Stage, source: Source): boolean {
  if (first.key) return false;
  const text = textOf(source, first);
  const isCall = second?.term.type === "expression" && second.start === first.end;
  return isCall || first.term.type !== "word" || readLiteral(text).type !== "text" ||
    /^(\$|-?[\d.]+[-+*/^])/.test(text);
}

function evaluateHead(stage: Stage, { source, variables }: Setting): Promise<Datum | Pending> {
  const { term } = stage.items[0], text = textOf(source, stage);
  const isLone = stage.items.length === 1 &&
    (term.type !== "word" || readLiteral(text).type !== "text");
  return isLone ? evaluateTerm(term, source, variables) : evaluateExpression(text, variables);
}

/** Picks the best namesake that takes the input and the arguments. */
async function choose(
  stage: Stage,
  input: Datum | Pending | undefined,
  setting: Setting,
): Promise<[Command, Binding]> {
  const { source, phase } = setting, kind = input ? kindOf(input) : "none";
  const words = leadingWords(stage, source);
  await registry.loadSubjectsFor(words.slice(0, 2));
  await registry.loadSubjectsForKind(kind);
  const namesakes = registry.commandsNamed(words);
  const overloads = registry.overloadsFor(namesakes, kind, input?.type !== "pending");
  let refusal: unknown;
  for (const command of overloads) {
    try {
      return [command, await bind(command, stage, setting)];
    } catch (error) {
      refusal ??= error;
    }
  }
  if (await registry.loadAllSubjects()) return choose(stage, input, setting);
  if (refusal) throw refusal;
  if (words.length === 0) {
    const hint = stage.items[0].key && !input ? "To set a variable, write let name = …" : undefined;
    throw new ScriptError(
      new AstroError("Expected a command", hint),
      source,
      stage.items[0],
      phase,
    );
  }
  if (namesakes.length === 0) {
    const mended = withWordJoined(stage, source);
    if (mended) return choose(mended, input, setting);
    const [error, position] = registry.unknownCommand(words);
    throw new ScriptError(error, source, stage.items[position], phase);
  }
  const name = spanning(stage.items.slice(0, namesakes[0].name.split(" ").length));
  throw new ScriptError(registry.wrongInput(namesakes, kind), source, name, phase);
}

/** Variables that last from one script to the next, and the means to run scripts. */
export class Session {
  readonly variables: Variables;
  readonly #history = new History();

  constructor(private readonly surroundings: Surroundings, variables: Variables = new Map()) {
    this.variables = new Map(variables);
  }

  /** Checks commands, arguments, units and the kinds between stages, without touching a file. */
  async check(
    source: Source,
    statements: readonly Statement[] = parse(source),
    calls: PlannedCall[] = [],
  ): Promise<Variables> {
    const setting: Setting = { source, variables: new Map(this.variables), phase: "check" };
    for (const { variable, stages } of statements) {
      let current: Datum | Pending | undefined;
      for (const stage of stages) current = await this.#checkStage(stage, current, setting, calls);
      setting.variables.set(variable?.name ?? "_", current!);
    }
    return setting.variables;
  }

  /** Checks a script and then runs it. Returns the value of its last statement. */
  async execute(source: Source): Promise<Value | undefined> {
    const statements = parse(source);
    const setting: Setting = { source, variables: this.variables, phase: "run" };
    const unnamed = await this.#checkWithOutputs(statements, setting);
    const told = new Set([...this.variables.values()].flatMap(messagesOf));
    let value: Value | undefined;
    for (const statement of statements) {
      if (statement.stages.some((stage) => unnamed.has(stage))) {
        await this.#checkWithOutputs([statement], setting, true);
      }
      value = await this.#runStatement(statement, setting, told);
    }
    return value;
  }

  /** Checks statements and the files that they write. Returns the stages whose files are not yet known. */
  async #checkWithOutputs(
    statements: readonly Statement[],
    setting: Setting,
    hasBegun = false,
  ): Promise<Set<Stage>> {
    const calls: PlannedCall[] = [], outputs = new OutputCheck(this.surroundings.isOwn);
    // Once the script has begun, the run itself reports a faulty argument, as a failure of the run.
    await this.check(setting.source, statements, calls).catch((error) => {
      if (!hasBegun) throw error;
    });
    for (const { stage, command, binding } of calls) {
      await blaming(setting, stage, () => outputs.add(command, binding));
    }
    const unnamed = calls.filter(({ command, binding }) => command.isQuiet && !binding.isComplete);
    return new Set(unnamed.map(({ stage }) => stage));
  }

  async #checkStage(
    stage: Stage,
    input: Datum | Pending | undefined,
    setting: Setting,
    calls: PlannedCall[],
  ): Promise<Datum | Pending> {
    if (!input && isValue(stage, setting.source)) {
      return blaming(setting, stage, () => evaluateHead(stage, setting));
    }
    const [command, binding] = await choose(stage, input, setting);
    calls.push({ stage, command, binding });
    if (command.isPure && binding.isComplete && input?.type !== "pending") {
      return datumOf(
        await blaming(
          setting,
          stage,
          () => this.#call(command, binding, input, setting, SILENT, {}),
        ),
      );
    }
    return { type: "pending", kind: command.output === "same" ? kindOf(input!) : command.output };
  }

  /** Notes are told at once. Warnings wait for the end of the statement, where they are seen. */
  async #runStatement(
    { variable, stages }: Statement,
    setting: Setting,
    told: Set<string>,
  ): Promise<Value> {
    const { surroundings } = this;
    let warnings: string[] = [], provisional: readonly string[] = [];
    const isNew = (message: string): boolean => !told.has(message) && Boolean(told.add(message));
    const host: Host = {
      show: (text) => surroundings.show(text),
      draw: surroundings.draw,
      note: (message) => surroundings.note(message),
      warn: (message) => void (isNew(message) && warnings.push(message)),
      screen: () => surroundings.screen(),
    };
    let current: Datum | undefined, isQuiet = false, isReport = false, isAside = false;
    this.#history.begin(variable?.name, this.variables);
    try {
      for (const stage of stages) {
        const input = current;
        this.#history.addStage(textOf(setting.source, stage));
        if (!input && isValue(stage, setting.source)) {
          current = await blaming(setting, stage, () => evaluateHead(stage, setting)) as Datum;
          const measured = measurementOf(current);
          measured?.warnings.forEach(host.warn);
          if (measured && current.type === "number" && !variable) {
            host.note(`With its error from the fit: ${measured}`);
          }
          continue;
        }
        const [command, binding] = await choose(stage, input, setting);
        this.#history.addFiles(command, binding.args);
        const work = async (control: Control): Promise<Value> =>
          await this.#call(
            command,
            { ...binding, args: surroundings.adjust?.(command, binding.args) ?? binding.args },
            input,
            setting,
            host,
            control,
          );
        current = datumOf(
          await blaming(setting, stage, () => surroundings.supervise(command, work)),
        );
        if (current.type === "result") {
          current.value.notes.filter(isNew).forEach(host.note);
          // Each fit has its own warnings, however many earlier ones earned the same.
          for (const text of command.output === "fit" ? current.value.warnings : []) {
            if (!warnings.includes(text)) told.delete(text);
          }
          current.value.warnings.forEach(host.warn);
          if (command.supersedes) {
            const kept = current.value.warnings;
            for (const text of provisional) {
              if (!kept.includes(text) && warnings.includes(text)) told.delete(text);
            }
            warnings = warnings.filter((text) => told.has(text));
            provisional = kept;
          } else if (command.isQuiet) provisional = [];
        }
        isAside = Boolean(command.isAside);
        isQuiet = Boolean(command.isQuiet);
        if (!isQuiet) {
          isReport = current.type === "result" && !["table", "model"].includes(current.value.kind);
        }
      }
      if (variable || !isAside) this.variables.set(variable?.name ?? "_", current!);
      const value = await blaming(setting, stages.at(-1)!, () => valueOf(current!));
      if (variable || !isAside) this.#history.commit();
      if (!variable) surroundings.print(value, isQuiet && !isReport);
      return value;
    } finally {
      for (const warning of warnings) surroundings.warn(warning);
    }
  }

  async #call(
    command: Command,
    { args, others }: Binding,
    input: Datum | undefined,
    { variables }: Setting,
    host: Host,
    control: Control,
  ): Promise<Value> {
    const seed = (): number =>
      this.#history.addSeed(command, this.surroundings.seed?.() ?? randomSeed());
    const scope = await expressionScope(variables), catalogue = registry.allCommands;
    const call = { args, others, control, host, seed, scope, catalogue, history: this.#history };
    return await command.run((input && await valueOf(input)) as never, call);
  }
}

/** A session with these variables that shows nothing, unless `surroundings` say otherwise. */
export function quietSession(
  variables: Variables,
  surroundings: Partial<Surroundings> = {},
): Session {
  const supervise: Surroundings["supervise"] = (_, work) => work({});
  return new Session({ ...SILENT, print() {}, supervise, ...surroundings }, variables);
}

function messagesOf(datum: Datum | Pending): readonly string[] {
  return datum.type === "result" ? [...datum.value.warnings, ...datum.value.notes] : [];
}
