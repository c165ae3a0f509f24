export { cacheFolder, fileError, readBytes, readText, writeFiles } from './files.js';
