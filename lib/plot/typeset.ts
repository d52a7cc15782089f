// Labels with a little TeX between dollar signs, as in `$T_\mathrm{eff}$ (K)`, for each medium.
import { escapeMarkup } from "../base/format.ts";

/** In typeset text, these private characters lower or raise the one that follows. */
export const LOWERED = "\ue000", RAISED = "\ue001";

const GREEK = "alpha α beta β gamma γ delta δ epsilon ε varepsilon ε zeta ζ eta η theta θ " +
  "kappa κ lambda λ mu µ nu ν xi ξ pi π rho ρ sigma σ tau τ phi φ chi χ psi ψ omega ω Gamma Γ " +
  "Delta Δ Theta Θ Lambda Λ Pi Π Sigma Σ Phi Φ Psi Ψ Omega Ω";
const SIGNS = "star ★ ast ∗ odot ⊙ oplus ⊕ pm ± times × cdot · circ ° ell ℓ infty ∞ sqrt √ " +
  "approx ≈ sim ∼ le ≤ ge ≥ AA Å";

/** The character of each TeX command. */
const CHARACTERS = new Map(
  Array.from(`${GREEK} ${SIGNS}`.matchAll(/(\S+) (\S+)/g), ([, name, sign]) => [name, sign]),
);
const FUNCTIONS = ["sin", "cos", "tan", "log", "ln", "exp"];
/** Signs that keep the space after their command. */
const OPERATORS = ["pm", "times", "approx", "sim", "le", "ge"];
const UPRIGHT = ["mathrm", "rm", "text"];

/** As in Pandoc, no space is just inside the dollar signs and no digit follows, so prices are text. */
const FORMULA = /(?<!\\)\$(?!\s)((?:\\.|[^$\\])+)(?<!\s)\$(?!\d)/;

interface Run {
  readonly text: string;
  /** `LOWERED`, `RAISED` or empty. */
  readonly level: string;
  readonly isItalic: boolean;
}

/** The runs of a formula; undefined if it has a command that is not known. */
function runsOf(formula: string): Run[] | undefined {
  const runs: Run[] = [], groups = [{ level: "", isUpright: false }];
  let next = { ...groups[0] };
  for (const [token, command] of formula.matchAll(/\\([a-zA-Z]+) *|\\?./gsu)) {
    if (token === "_" || token === "^") next.level = token === "_" ? LOWERED : RAISED;
    else if (UPRIGHT.includes(command)) next.isUpright = true;
    else if (token === "{") groups.push({ ...next });
    else {
      const isFunction = FUNCTIONS.includes(command);
      if (command && !isFunction && !CHARACTERS.has(command)) return undefined;
      const sign = token.replace("\\,", " ").replace(/^\\/, "").replace("-", "−");
      const space = OPERATORS.includes(command) && token.endsWith(" ") ? " " : "";
      const text = isFunction ? `${command} ` : (CHARACTERS.get(command) ?? sign) + space;
      const isItalic = !next.isUpright && /^[a-zA-Zα-ω]$/.test(text);
      if (token !== "}") runs.push({ text, level: next.level, isItalic });
      else if (groups.length > 1) groups.pop();
      next = { ...groups.at(-1)! };
    }
  }
  return runs;
}

/** A label with its plain text and its formulas each written in their own way. */
function rewrite(
  label: string,
  ofText: (text: string) => string,
  ofFormula: (runs: readonly Run[], source: string) => string,
): string {
  return label.replace(/[\ue000\ue001]/g, "").split(FORMULA).map((part, k) => {
    if (k % 2 === 0) return ofText(part.replaceAll("\\$", "$"));
    const runs = runsOf(part);
    return runs ? ofFormula(runs, part) : ofText(`$${part}$`);
  }).join("");
}

/** Text, such as a file's name, as a label that shows it as it is. */
export function literal(text: string): string {
  return text.replaceAll("$", "\\$");
}

/** The stretches of typeset text that have one level, without their marks. */
export function stretchesOf(text: string): { text: string; level: string }[] {
  return Array.from(text.matchAll(/(?:\ue000.)+|(?:\ue001.)+|[^\ue000\ue001]+/gsu), ([found]) => ({
    text: found.replace(/[\ue000\ue001]/g, ""),
    level: found[0] === LOWERED || found[0] === RAISED ? found[0] : "",
  }));
}

function marked(text: string, level: string): string {
  return text.replace(/./gsu, `${level}$&`);
}

/** A label as text for a picture, in which `LOWERED` and `RAISED` mark the scripts. */
export function typeset(label: string): string {
  return rewrite(label, (text) => text, (runs) => {
    const stretches = stretchesOf(runs.map(({ text, level }) => marked(text, level)).join(""));
    // A whole power has characters of its own, which can be searched for and copied.
    return stretches.map(({ text, level }, k) =>
      level === RAISED && /^−?\d+$/.test(text) && !stretches[k + 1]?.level
        ? text.replace(/./g, (c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(c)] ?? "⁻")
        : marked(text, level)
    ).join("");
  });
}

/** Typeset text on one level, for a terminal or a tooltip: `T_eff`, `T₀`, `R★`. */
export function flattened(text: string): string {
  return stretchesOf(text).map(({ text, level }) => {
    if (!level || /^[★⊙⊕]/.test(text)) return text;
    if (/^[+−]/.test(text)) return ` ${text}`;
    if (level === RAISED) return `^${text}`;
    return /^\d+$/.test(text) ? text.replace(/./g, (c) => "₀₁₂₃₄₅₆₇₈₉"[Number(c)]) : `_${text}`;
  }).join("");
}

/** A label as HTML. */
export function labelAsHtml(label: string): string {
  return rewrite(label, escapeMarkup, (runs) =>
    runs.map(({ text, level, isItalic }) => {
      const letter = isItalic ? `<i>${text}</i>` : escapeMarkup(text);
      const tag = level === LOWERED ? "sub" : "sup";
      return level ? `<${tag}>${letter}</${tag}>` : letter;
    }).join("").replace(/<\/(su[bp])><\1>/g, ""));
}

/** What plain LaTeX needs in place of a character of text. */
const LATEX: Readonly<Record<string, string>> = {
  "<": "$<$",
  ">": "$>$",
  "|": "$|$",
  "−": "$-$",
  "µ": "$\\mu$",
  "Å": "\\AA{}",
};

function escapeLatex(text: string): string {
  return text.replace(
    /[\\^~#$%&_{}<>|−µÅ]/g,
    (c) => LATEX[c] ?? ("\\^~".includes(c) ? `\\symbol{${c.charCodeAt(0)}}` : `\\${c}`),
  );
}

/** A label as LaTeX that needs no package. */
export function labelAsLatex(label: string): string {
  return rewrite(label, escapeLatex, (_, source) => `$${source}$`);
}
