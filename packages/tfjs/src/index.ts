export {
  type Backend,
  type BackendOption,
  BackendUnavailableError,
  loadTensorFlow,
  type TensorFlow,
} from './backend.js';
export { tfjsTrainer } from './networks.js';
export { tfjsDevice } from './energy/device.js';
