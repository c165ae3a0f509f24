export { addChildBlock, factorBlock, factorFront, factorRun, updateBlock } from './factor';
export { advanceLanes, combineLanes, dotLanes, dotScaledLanes, turnLanes } from './lanes';
export { multiplyRowGroups } from './row-groups';
export { countNodeTasks, multiplyBlocks, relaxBlocks } from './node-blocks';
export { beginOrdering, finishOrdering } from './ordering/minimum-degree';
export { clear, copyRows, pack, unpack } from './pack';
export { countSquares, multiplySparse, multiplySquare } from './products';
export { addCombinations, innerProducts } from './skinny';
export { solveFourSums } from './small-systems';
export { substituteBackward, substituteForward } from './substitute';
export { substituteOneBackward, substituteOneForward } from './substitute-one';

// A running function is never swapped for its optimised version. Exporting these keeps them from being
// inlined into the long loops that call them.
export { eliminate, linkNeighbours } from './ordering/minimum-degree';
export { backwardFront, forwardFront } from './substitute';
export { backwardFrontOne, forwardFrontOne } from './substitute-one';
