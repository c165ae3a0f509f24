// An entry of its own, so that programs that read no images do not load the decoders.
export { readBitmap } from './images/decode.js';
