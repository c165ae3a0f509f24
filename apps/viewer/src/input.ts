import type { PageContent } from '@mor/jobs';

/** What `renderPage` takes. */
export interface PageInput extends PageContent {
  /** The bytes of `model.mor`. */
  readonly model: Uint8Array;
}
