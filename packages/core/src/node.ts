export { cacheFolder, checkWritable, fileError, readBytes, readText, writeFiles } from './files.js';
