export { toJsonSchema } from './value-schema.js';
