import type { Target } from '../bridge/target.js';
import type { Config } from '../config/config.js';
import { createDocument } from '../openapi/document.js';
import { type Endpoint, jsonAnswer } from './endpoint.js';

/** Serves the description of the other endpoints. */
export function createDocumentEndpoint(config: Config, targets: Target[], others: Endpoint[]): Endpoint {
  return {
    verb: 'GET',
    path: '/openapi.json',
    scopes: [],
    async handle({ prefix }) {
      await Promise.all(targets.map(({ discovery }) => discovery.firstRound()));
      const takesKeys = config.auth !== undefined;
      const isGuarded = takesKeys || config.hasHostLogin;
      return jsonAnswer(
        createDocument(others, {
          methodsOf: (target) => target.exposedMethods(),
          isGuarded,
          takesKeys,
          prefix,
        }),
      );
    },
  };
}
