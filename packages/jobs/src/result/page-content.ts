import type { CellType } from '@mor/mesh';
import type { OutputError, SurrogateError } from '@mor/surrogate';

/** What the page shows of `summary.json`. */
export interface PageSummary {
  readonly nodes?: number | undefined;
  readonly dofs?: number | undefined;
  readonly modes?: number | undefined;
  /** At the default parameters. */
  readonly energy?: number | null | undefined;
  readonly error?: SurrogateError | null | undefined;
  /** The error at each checked sample. */
  readonly errors?: ArrayLike<number> | undefined;
  readonly tolerance?: number | null | undefined;
  /** By output, at the default parameters. */
  readonly accuracy?: Readonly<Record<string, Omit<OutputError, 'total'>>> | undefined;
  readonly method?: string | undefined;
  /** By stage. A stage named `total` is taken to be their sum. */
  readonly seconds?: Readonly<Record<string, number>> | undefined;
  readonly warnings?: readonly string[] | undefined;
}

/** The quantity with the largest total error over the whole range, or one that is singular. */
export interface PageVerdict {
  readonly name: string;
  /** Its error as a share of its size. */
  readonly share: number;
  readonly singular: boolean;
}

/** One step of training. */
export interface HistoryEntry {
  readonly iteration: number;
  readonly loss?: number | undefined;
  readonly error?: number | undefined;
  readonly modes?: number | undefined;
}

/** The first view. The page warns of a name that it does not know, and uses its default. */
export interface PageView {
  /** A field of the model, in any letter case. */
  readonly field?: string | undefined;
  /** The factor on displacements. Default: one that makes them visible. */
  readonly warp?: number | undefined;
  readonly edges?: boolean | undefined;
  /** A name as in Matplotlib, such as `viridis`, `Blues` or `RdBu_r`. */
  readonly colormap?: string | undefined;
  /** The parameter whose slider comes first. */
  readonly focus?: string | undefined;
}

/** A support or a load: one key of an entry of the job, and where it acts. */
export interface PageCondition {
  readonly group?: string | number | undefined;
  /** As a job spells it, such as `pressure`. Single components count as a `displacement`. */
  readonly key: string;
  /** For the legend. */
  readonly text: string;
  /** The expression of its value, or of each component. One that is free, or is no expression, is `null`. */
  readonly values: readonly (string | null)[];
  /** Facets with outward normals, edges or points. Some of their nodes stand for cells. */
  readonly blocks: readonly { readonly type: CellType; readonly connectivity: readonly number[] }[];
}

/** What the job puts on its mesh. */
export interface PageSetup {
  /** One without a group fills what the others leave. Where groups overlap, the later one wins. */
  readonly materials: readonly { readonly group?: string | number | undefined; readonly text: string }[];
  readonly conditions: readonly PageCondition[];
}

/** All that the page holds besides the model. */
export interface PageContent {
  readonly title: string;
  readonly summary: PageSummary;
  readonly history?: readonly HistoryEntry[] | undefined;
  readonly view?: PageView | undefined;
  /** Absent where the error of the mesh or of the time steps was not estimated. */
  readonly verdict?: PageVerdict | undefined;
  /** At each node, the largest estimated error of its cells, in per cent of the solution's energy norm. */
  readonly meshError?: readonly number[] | undefined;
  /** On a 2D or 3D mesh. */
  readonly setup?: PageSetup | undefined;
  /** The analytic solution in 1D, as an expression of x and the parameters. */
  readonly reference?: { readonly label: string; readonly expression: string } | undefined;
}

/** One curve, or one set of points. Values that are not finite, or not positive on a log scale, leave a gap. */
export interface Series {
  readonly label: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** Default: `'line'`. A `'ring'` singles out a point. */
  readonly style?: 'line' | 'dashed' | 'points' | 'ring' | undefined;
  /** Puts the series on a second, linear scale. */
  readonly axis?: 'left' | 'right' | undefined;
}

/** A line chart. */
export interface Chart {
  readonly title: string;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly logX?: boolean | undefined;
  readonly logY?: boolean | undefined;
  readonly series: readonly Series[];
  /** Values that the left scale must hold, besides the series. */
  readonly yIncludes?: readonly number[] | undefined;
  /** In pixels. Default: 720 × 440. */
  readonly width?: number | undefined;
  readonly height?: number | undefined;
}
