import { expect, test } from '@jest/globals';
import { readColumns } from '../src/input/csv.js';
import { project } from './project.js';

const { write, path } = project();
const COLUMNS = [{ names: ['load'] }, { names: ['t', 'time'], optional: true, isTime: true }];

function read(content) {
  write('in.csv', content);
  const warnings = [];
  const { batches } = readColumns(path('in.csv'), COLUMNS, (warning) => warnings.push(warning));
  return { rows: [...batches].flat().map(({ values }) => values), warnings };
}

test.each([
  'load (N),time [s]\n1.5,2\n',
  'load/kN;time_s\n1,5;2\n',
  'Load in MPa\tT (s)\n1.5\t2\n',
  'time (s) load (N / m) note\n2 1.5 3\n',
  '# load t\n1.5 2\n',
  '# load t\n7 1.5 2\n',
  'case,load,t\n,[kN],(ms)\na,1.5,2\n',
  'load,t\nN/mm²,s\n1.5,2\nload,t\nN/mm²,s\n',
  'Load (case 1),Time (s)\nload,t\n1.5,2\n',
  'load (old),load,t\n9,1.5,2\n',
  'load,t\n# 9,9\n1.5,2\n# a note\n',
])('%j holds a load of 1.5 at time 2', (content) => {
  expect(read(content)).toEqual({ rows: [[1.5, 2]], warnings: [] });
});

test.each([
  ['load\nn/a\n1\n', /:2: column "load" holds "n\/a"/],
  ['load\n(5)\n1\n', /:2: column "load" holds "\(5\)"/],
  ['load,t\nN,2\n1,2\n', /:2: column "load" holds "N"/],
  ['load/area\n1\n', /no column is named "load"/],
  ['load case,note\n1,5\n', /no column is named "load"/],
  ['load (N),load (kN)\n1000,1\n', /two columns are named "load"/],
  ['load,note\n1,a\n2,"b\n3,c\n', /:3: .*quote/],
  ['case,load\n# 1,oops\n# 2,3\n', /:2: column "load" holds "oops"/],
])('%j is refused', (content, message) => {
  expect(() => read(content)).toThrow(message);
});

test('a case that is commented out draws a warning', () => {
  expect(read('case,load\n# base,1\nnew,2\n')).toEqual({
    rows: [[2]],
    warnings: [expect.stringMatching(/:2: .*"# base"/)],
  });
});

test.each([
  ['quoted cells of several lines', 'load,note\n', '1.234,"a\r\nb,\r\nc"\r\n', '0.5,d'],
  ['a decimal mark that only the last row settles', 'load;note\n', '1.234;é\n', '0.5;d'],
  ['old Mac line ends', 'load\r', '1.234\r', '0.5'],
])('a long file with %s is read whole', (_, header, row, last) => {
  const text = header + row.repeat(20_000) + last;
  for (const content of [text, Buffer.from(`\uFEFF${text}`, 'utf16le')]) {
    const { rows } = read(content);
    expect([rows.length, ...new Set(rows.flat())]).toEqual([20_001, 1.234, 0.5]);
  }
});
