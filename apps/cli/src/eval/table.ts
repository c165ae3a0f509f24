import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '@mor/core';
import { csvHeader } from '@mor/core/internal';

/** How many numbers a table keeps in memory. */
const BUFFER_LENGTH = 2 ** 21;

/**
 * A table of numbers that is printed only once it is whole, so that an error never leaves half of it.
 * What does not fit in its buffer waits in a temporary file.
 */
export class Table {
  private readonly buffer: Float64Array;
  private length = 0;
  private spill: { descriptor: number; buffers: number } | undefined;

  constructor(private readonly names: readonly string[]) {
    this.buffer = new Float64Array(Math.ceil(BUFFER_LENGTH / Math.max(1, names.length)) * names.length);
  }

  /** Adds the next cell. Rows fill from left to right. NaN leaves a cell empty, unless it is a row's first. */
  add(value: number): void {
    if (this.length === this.buffer.length) this.flush();
    this.buffer[this.length++] = value;
  }

  async print(): Promise<void> {
    await write(csvHeader(this.names));
    const { spill, buffer } = this;
    if (spill) {
      const earlier = new Float64Array(buffer.length);
      for (let k = 0; k < spill.buffers; k++) {
        if (readSync(spill.descriptor, earlier, 0, earlier.byteLength, k * earlier.byteLength) < earlier.byteLength)
          throw new InputError(`the temporary file in ${tmpdir()} was cut short. Run the command again.`);
        await this.printRows(earlier);
      }
      closeSync(spill.descriptor);
    }
    await this.printRows(buffer.subarray(0, this.length));
  }

  private async printRows(values: Float64Array): Promise<void> {
    const width = this.names.length;
    let text = '';
    for (let at = 0; at < values.length; at += width) {
      let row = `${values[at]}`;
      for (let c = 1; c < width; c++) row += Number.isNaN(values[at + c]) ? ',' : `,${values[at + c]}`;
      text += `${row}\n`;
      if (text.length < 1 << 16) continue;
      await write(text);
      text = '';
    }
    await write(text);
  }

  private flush(): void {
    try {
      this.spill ??= { descriptor: openNameless(), buffers: 0 };
      writeFileSync(this.spill.descriptor, this.buffer);
    } catch (cause) {
      throw new InputError(
        `this long table needs a temporary file in ${tmpdir()}, which cannot be written: ${(cause as Error).message}. ` +
          'Set TMPDIR to a folder with room, or split the input.',
        { cause },
      );
    }
    this.spill.buffers++;
    this.length = 0;
  }
}

/** The file loses its name at once, so that it goes with the process, however that ends. */
function openNameless(): number {
  const file = join(tmpdir(), `neurom-${randomUUID()}`);
  const descriptor = openSync(file, 'wx+', 0o600);
  rmSync(file);
  return descriptor;
}

async function write(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}
