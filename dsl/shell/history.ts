// What was typed in earlier sessions: a line of JSON for each entry, after one with the version.
import { dirname, join } from "node:path";
import { writeAtomically } from "../../lib/io/files.ts";
import { homeFolder } from "../../lib/io/home.ts";
import { splitStatements } from "../syntax/lexer.ts";

const HEADER = '{"format":"astropipe history","version":1}';
const KEPT_ENTRIES = 2000;

/** `ASTROPIPE_HISTORY`, or a file in the user's state folder. Empty if there is to be none. */
function historyPath(): string {
  const { env } = Deno, home = homeFolder();
  const state = env.get("XDG_STATE_HOME") || env.get("LOCALAPPDATA") ||
    (home && join(home, ".local", "state"));
  return env.get("ASTROPIPE_HISTORY") ?? (state ? join(state, "astropipe", "history") : "");
}

/** Statements on one line, with the same meaning, for a line editor to bring back. */
export function onOneLine(text: string): string {
  if (!text.includes("\n")) return text;
  try {
    return splitStatements({ text }).map((tokens) =>
      tokens.map((token, k) => {
        const gap = k === 0 ? "" : text.slice(tokens[k - 1].end, token.start);
        return (gap.includes("\n") ? gap.startsWith(",") ? ", " : " " : gap) +
          token.text.replace(/\s*\n\s*/g, " ");
      }).join("")
    ).join("; ");
  } catch {
    return text.replace(/\s*\n\s*/g, " ");
  }
}

/** The history. If its file cannot be used, it lasts for the session and `warn` is told once. */
export class History {
  /** The newest first. */
  readonly entries: string[] = [];
  #path = "";

  constructor(private readonly warn: (message: string) => void, path?: string) {
    this.#trying(() => {
      if (!(this.#path = path ?? historyPath())) return;
      Deno.mkdirSync(dirname(this.#path), { recursive: true });
      Deno.writeTextFileSync(this.#path, "", { append: true, mode: 0o600 });
      const [first, ...lines] = Deno.readTextFileSync(this.#path).split("\n").filter(Boolean);
      if (first === undefined) return this.#append(HEADER);
      if (first !== HEADER) throw new Error(`${this.#path} is not a history of this version`);
      const kept = lines.filter((line) => /^"([^"\\]|\\.)*"$/.test(line)).slice(-KEPT_ENTRIES);
      this.entries.push(...kept.map((line) => JSON.parse(line)).reverse());
      if (lines.length < 2 * KEPT_ENTRIES) return;
      writeAtomically(this.#path, [HEADER, ...kept, ""].join("\n"), { clobber: true });
      Deno.chmodSync(this.#path, 0o600);
    });
  }

  /** Adds an entry. It is appended at once, so sessions side by side lose nothing. */
  add(text: string): void {
    const entry = onOneLine(text).trim();
    if (!entry || entry === this.entries[0]) return;
    this.entries.unshift(entry);
    if (this.#path) this.#trying(() => this.#append(JSON.stringify(entry)));
  }

  #append(line: string): void {
    Deno.writeTextFileSync(this.#path, `${line}\n`, { append: true });
  }

  #trying(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.#path = "";
      this.warn(`The history will not be saved: ${(error as Error).message}`);
    }
  }
}
