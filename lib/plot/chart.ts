/** What a figure shows, as plain data. Each kind of plot builds one of these; one renderer draws them all. */
import type { Markish } from "./observable.ts";

export interface Axis {
  /** The symbol or name, such as "H". */
  name: string;
  /** The SI unit, which takes a prefix where that shortens the ticks. */
  unit?: string;
  type?: "linear" | "log";
  domain?: readonly [number, number];
  /** Replaces name and unit. The ticks are then in plain SI units. */
  label?: string;
  /** Ticks fall on whole numbers only. */
  whole?: boolean;
}

/** A band is a wide, pale line, through which a dashed one on top of it still shows. */
export type Stroke = "line" | "band" | "dashed" | "dots" | "joined-dots" | "stems";

export interface Style {
  colour: string;
  stroke: Stroke;
  /** Chooses among the shapes of dots. */
  symbol?: number;
}

export interface Series extends Style {
  x: Float64Array;
  y: Float64Array;
  /** How many arrowheads show the direction of travel. */
  arrows?: number;
}

export interface Panel {
  x: Axis;
  y: Axis;
  series: Series[];
  /** Marks drawn below the series. */
  background?: Markish[];
  /** Both axes have the same scale, and the panel is square. */
  square?: boolean;
}

export interface LegendEntry extends Style {
  label: string;
}

/** A colour scale from `least` to `greatest`, with white at zero. */
export interface Ramp {
  label: string;
  least: number;
  greatest: number;
}

export interface Chart {
  /** One sentence for readers who cannot see the figure. */
  description: string;
  panels: Panel[];
  /** Whether the panels stand side by side. By default they are stacked. */
  sideBySide?: boolean;
  legend: LegendEntry[];
  ramp?: Ramp;
  title?: string;
}

export const H_AXIS: Axis = { name: "H", unit: "A/m" };
export const B_AXIS: Axis = { name: "B", unit: "T" };
