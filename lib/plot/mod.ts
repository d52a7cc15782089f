export type * from "./figure.ts";
export { displayable } from "./notebook.ts";
export {
  renderHtml,
  renderPdf,
  renderPng,
  renderSvg,
  renderVegaLite,
  saveFigure,
} from "./render.ts";
export { type FigureStyle, overlayFigures, restyleFigure } from "./restyle.ts";
export { renderTerminal, type TerminalOptions } from "./terminal.ts";
export { tableFigure, type TableFigureOptions } from "./table.ts";
