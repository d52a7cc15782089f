export { systemFigure, type SystemFigureOptions } from "./figure.ts";
