/** The version of `model.mor` that this release writes. It reads this one and all earlier ones. */
export const FORMAT_VERSION = 1;

/** The entry of the zip that describes all others. */
export const MANIFEST = 'manifest.json';
