import type { Figure } from "./figure.ts";

/** The figure, able to show itself in a Jupyter notebook. It stays plain data to all else. */
export function displayable(figure: Figure): Figure {
  return Object.defineProperty({ ...figure }, Symbol.for("Jupyter.display"), {
    value: async (): Promise<Record<string, string>> => ({
      "image/svg+xml": await (await import("./render.ts")).renderSvg(figure),
    }),
  });
}

/** In a Jupyter notebook, the means to show a figure under the running cell. */
export function notebookScreen(): ((figure: Figure) => Promise<void>) | undefined {
  try {
    const { display } = Deno.jupyter;
    return (figure) => display(displayable(figure));
  } catch {
    // Outside a notebook, Deno refuses the very mention of `jupyter`.
    return undefined;
  }
}
