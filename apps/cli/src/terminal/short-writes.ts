import { fstatSync, writeFileSync } from 'node:fs';

/**
 * Makes a stream that goes to a file report a full disk or a size limit.
 * Node writes each chunk with one call and ignores how much of it was taken, so the last chunk could be cut in silence.
 */
export function failOnShortWrites(stream: NodeJS.WriteStream & { fd: number }): void {
  // The plain form leaves a pipe in a buffer that Node's `require` reads later, and then follows no symbolic link.
  if (!fstatSync(stream.fd, { bigint: true }).isFile()) return;
  stream._write = (chunk: Uint8Array, _encoding, done) => {
    try {
      writeFileSync(stream.fd, chunk);
    } catch (error) {
      return done(error as Error);
    }
    done();
  };
}
