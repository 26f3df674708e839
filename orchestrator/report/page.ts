/** The palette of Okabe and Ito, with two of Paul Tol's colours. It stays distinct under the common kinds of colour blindness. */
export const COLORS = {
  blue: '#0072b2',
  vermilion: '#d55e00',
  green: '#009e73',
  sky: '#56b4e9',
  orange: '#e69f00',
  purple: '#cc79a7',
  yellow: '#f0e442',
  indigo: '#332288',
  wine: '#882255',
  grey: '#8a8f98',
  black: '#1b1f24',
} as const;
export type Color = keyof typeof COLORS;

export type Series = { name: string; color: Color; onRightAxis?: boolean } &
  /** `held` keeps each value until the next. */
  (
    | {
        style: 'step' | 'held' | 'dashed' | 'line' | 'marked' | 'dots' | 'bars' | 'stacked';
        values: (number | null)[];
      }
    | { style: 'band'; low: number[]; high: number[] }
    /** For a drawing, whose x axis has no labels. It shows no axes. */
    | {
        style: 'points';
        points: { at: number[]; text: string; label?: string }[];
        size: number;
        isRing?: boolean;
      }
    /** Pairs of such points. */
    | { style: 'links'; links: number[][][]; width?: number }
    /** Per label: least, quartiles, most. */
    | { style: 'boxes'; boxes: number[][] }
    /** Pairs of a label's and a row's index. */
    | { style: 'cells'; cells: [number, number][] }
    /** The same, each with a value. */
    | { style: 'heat'; cells: number[][] }
    | { style: 'spread'; spreads: ({ mean: number; least: number; most: number } | null)[] }
  );

export interface Axis {
  name: string;
  min?: number;
  max?: number;
  /** On hover; by default they follow a value's size. */
  decimals?: number;
  /** Names for the rows of `cells`. */
  rows?: string[];
}

/** A chart as plain data; the browser turns it into ECharts options. */
export interface Chart {
  id: string;
  title: string;
  /** With `positions`, the labels are numbers and stand at their true distances. */
  x: { name: string; labels: string[]; labelEvery?: number; positions?: number[] };
  y: Axis;
  rightAxis?: Axis;
  series: Series[];
}

export interface Choice {
  label: string;
  text: string;
  charts: Chart[];
}

export interface Card {
  label: string;
  value: string;
  note: string;
}

export type Block =
  | { text: string }
  | { cards: Card[] }
  /** The first row is the header. `links` has the path of a page for each further row, if it has one. */
  | { table: string[][]; links?: (string | undefined)[] }
  | { charts: Chart[] }
  | { pick: string; choices: Choice[] };

export interface Section {
  heading: string;
  blocks: Block[];
}

/** What was asked, answered in a sentence, and what that rests on. */
export interface Answer {
  sentence: string;
  basis: string;
}

export interface Page {
  title: string;
  subtitle: string;
  answer?: Answer;
  sections: Section[];
}

/** A series, or none if its values are unknown. */
export function seriesOf(
  name: string,
  style: Extract<Series, { values: unknown }>['style'],
  color: Color,
  values: (number | null)[] | undefined,
  onRightAxis?: boolean,
): Series[] {
  return values ? [{ name, style, color, values, onRightAxis }] : [];
}
