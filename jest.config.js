const project = (displayName, testRegex) => ({
  displayName,
  testRegex,
  roots: ['packages', 'apps', 'tools'],
  modulePathIgnorePatterns: ['<rootDir>/[^/]+/[^/]+/dist/package.json'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': '<rootDir>/tools/setup/jest-transform.cjs' },
  moduleNameMapper: {
    '^#files$': '<rootDir>/packages/core/src/node.ts',
    '^@mor/(cli|viewer)$': '<rootDir>/apps/$1/src/index.ts',
    '^@mor/([^/]+)$': '<rootDir>/packages/$1/src/index.ts',
    '^@mor/([^/]+)/(node|internal)$': '<rootDir>/packages/$1/src/$2.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
});

export default {
  testTimeout: 120_000,
  projects: [
    project('unit', '/test/(.*/)?[^./]+\\.test\\.ts$'),
    // Needs MOR_CORPUS, a folder of other projects' real files.
    project('conformance', '\\.conformance\\.test\\.ts$'),
    // Needs what `.ci/run` installs: MPI, Chromium, OpenBLAS, SciPy.
    project('system', '\\.system\\.test\\.ts$'),
    // Needs the WebAssembly build of Gmsh.
    project('gmsh-wasm', '\\.gmsh-wasm\\.test\\.ts$'),
  ],
};
