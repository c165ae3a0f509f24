import { InputError } from '@mor/core';

/** Stands in for `@mor/core/node` outside Node. The `imports` of package.json choose between the two. */
export function writeFiles(files: Readonly<Record<string, Uint8Array | string>>): never {
  throw new InputError('files can be written only in Node. Elsewhere, take the bytes from writeVtu of @mor/mesh.', {
    file: Object.keys(files)[0],
  });
}
