import { checkOptions } from './checks.js';
import { InputError } from './errors.js';

/** What bytes 0x80 to 0x9f mean in Windows-1252. Some releases of Node decode them as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** V8's limit. Node aborts if it is asked to decode more. */
const MAX_STRING_LENGTH = 2 ** 29 - 24;

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

/**
 * Decodes a text file as people save it: UTF-8 or UTF-16, with or without a byte-order mark, else Windows-1252.
 * Lines end in `\n` in the result. `file` names the source in errors.
 */
export function decodeText(bytes: Uint8Array, options: { file?: string | undefined } = {}): string {
  checkOptions('decodeText', options, ['file']);
  return decodeAs(markedEncoding(bytes), bytes, options.file);
}

/** The encoding that the start of a file gives away, if it does. */
export function markedEncoding(bytes: Uint8Array): Encoding | undefined {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 'utf-8' : utf16Order(bytes);
}

/** `decodeText` for any run of whole lines, given the `markedEncoding` of their file. */
export function decodeAs(marked: Encoding | undefined, bytes: Uint8Array, file: string | undefined): string {
  if (bytes.length > MAX_STRING_LENGTH * (marked?.startsWith('utf-16') ? 2 : 1)) {
    throw new InputError(
      'this is more than the 512 MiB of text that can be read in one piece. Split it, or use a binary format.',
      { file },
    );
  }
  const text = decode(marked, bytes, file);
  if (text.includes('\0')) {
    throw new InputError('this is binary data or UTF-32, where text was expected. Save it as UTF-8 text.', { file });
  }
  // A file that passed through two editors can carry two marks.
  const bare = text.replace(/^\uFEFF+/, '');
  return bare.includes('\r') ? bare.replace(/\r\r?\n?/g, (ends) => (ends === '\r\r' ? '\n\n' : '\n')) : bare;
}

function decode(marked: Encoding | undefined, bytes: Uint8Array, file: string | undefined): string {
  try {
    return new TextDecoder(marked ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch (cause) {
    if (marked) {
      throw new InputError(`this is not valid ${marked.toUpperCase()}. Save it again as UTF-8.`, { file, cause });
    }
    return new TextDecoder('latin1').decode(bytes).replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80]);
  }
}

/** Without a mark, UTF-16 shows as a zero in every other byte, since our formats are mostly ASCII. */
function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const pairs = Math.min(bytes.length >> 1, 512);
  const zeros = [0, 0];
  for (let i = 0; i < 2 * pairs; i++) if (bytes[i] === 0) zeros[i & 1]++;
  if (zeros[1] > pairs / 2 && zeros[0] < pairs / 8) return 'utf-16le';
  if (zeros[0] > pairs / 2 && zeros[1] < pairs / 8) return 'utf-16be';
  return undefined;
}
