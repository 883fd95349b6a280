/** What a figure shows, as plain data. Each kind of plot builds one of these; one renderer draws them all. */
import type { Markish, Placement } from "./observable.ts";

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
  /** The power of ten of the unit's prefix, where two axes must share it. */
  unitPower?: number;
}

/** A band is a wide, pale line, through which a dashed one on top of it still shows. */
export type Stroke = "line" | "band" | "dashed" | "dots" | "joined-dots" | "stems" | "fill";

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

/** Where a panel's data lie, in pixels. */
export interface Frame {
  x: Placement;
  y: Placement;
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface Panel {
  x: Axis;
  y: Axis;
  series: Series[];
  /** Marks drawn below the series. */
  background?: Markish[];
  /** Both axes have the same scale, and the panel is square. */
  square?: boolean;
  /** Markup that fills the frame. Both axes then have the same scale, and need a domain. */
  picture?: (frame: Frame) => string;
  /** The picture stands alone, without axes. */
  bare?: boolean;
}

export interface LegendEntry extends Style {
  label: string;
  /** It explains a style of line, and so stays when a long family of entries is thinned. */
  key?: boolean;
}

/** A colour scale from `least` to `greatest`, with white at zero. */
export interface Ramp {
  label: string;
  least: number;
  greatest: number;
  /** Other colours, by the share of the way. */
  colourAt?: (share: number) => string;
}

export type Columns = Record<string, ArrayLike<number> | readonly string[]>;

export interface Chart {
  /** One sentence for readers who cannot see the figure. */
  description: string;
  panels: Panel[];
  /** Whether the panels stand side by side. By default they are stacked. */
  sideBySide?: boolean;
  legend: LegendEntry[];
  ramp?: Ramp;
  /** The numbers behind a picture or a density, by heading. A curve among them is not listed again. */
  columns?: () => Columns;
  title?: string;
}

export const H_AXIS: Axis = { name: "H", unit: "A/m" };
export const B_AXIS: Axis = { name: "B", unit: "T" };
