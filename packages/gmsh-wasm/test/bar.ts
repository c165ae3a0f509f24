/** A bar of length 1 in four equal elements, spread over three files. */
export const BAR = {
  args: ['bar.geo', '-1', '-format', 'msh22', '-o', 'bar.msh'],
  files: {
    'bar.geo': 'Include "parts/ends.geo";\nMerge "parts/line.geo";\nTransfinite Curve{1} = 5;\n',
    'parts/ends.geo': 'Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0};\n',
    'parts/line.geo': 'Line(1) = {1, 2};\n',
  },
  outputs: ['bar.msh', 'not-written'],
};

export const ENDLESS = { args: ['loop.geo', '-1'], files: { 'loop.geo': 'For i In {1:1e12}\nEndFor\n' }, outputs: [] };
