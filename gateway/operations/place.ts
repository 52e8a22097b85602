import { isFixed, typesOf, type ValueSchema } from '../json/value-schema.js';
import { placeholdersOf, type Verb } from './route-path.js';
import type { Complain, ParamSettings } from './schema/route.js';

/** Where a caller gives a parameter. `content` is the whole body, and a `const` is given by no caller. */
export type Place = 'path' | 'query' | 'body' | 'content' | 'const';

export interface RequestForm {
  verb: Verb;
  path: string;
  /** Its body is a file, and so holds no fields. */
  hasContent: boolean;
}

export function findPlace(settings: ParamSettings, form: RequestForm, complain: Complain): Place {
  const { name, in: stated, flatten } = settings;
  const { verb, path, hasContent } = form;
  const isInPath = placeholdersOf(path).includes(name);
  const isPreset = settings.const !== undefined || settings.from !== undefined;
  const obstacle = flatten ? undefined : findUrlObstacle(settings);
  const takesFields = verb !== 'GET' && !hasContent;
  const usual = takesFields && (verb !== 'DELETE' || obstacle) ? 'body' : 'query';
  const place = isPreset ? 'const' : isInPath ? 'path' : (stated ?? usual);

  if (stated && (stated === 'path') !== isInPath) complain(['in'], `Disagrees with the path ${path}.`);
  if (verb === 'GET' && (place === 'body' || place === 'content'))
    complain(['in'], 'A GET request has no body.');
  else if (place === 'body' && hasContent)
    complain(['in'], 'Another parameter is the whole body. Use the query.');
  if (stated === 'content' && (isPreset || typesOf(settings).join() !== 'base64'))
    complain(['in'], 'Is for a parameter of type base64 that the caller gives.');
  if (place === 'query' && name === 'typed' && !flatten)
    complain(['name'], 'The gateway uses "typed" in the query itself.');
  const isNeeded = !settings.optional && settings.default === undefined && !isFixed(settings);
  if (obstacle && (place === 'path' || (place === 'query' && isNeeded && !takesFields)))
    complain([], `"${name}" cannot be given in a ${place}. ${obstacle}`, true);
  return place;
}

/** Says why no text, nor a list of texts, is such a value. */
export function findUrlObstacle(schema: ValueSchema, isItem = false): string | undefined {
  const types = typesOf(schema);
  if (types.includes('array') && !isItem) return findUrlObstacle(schema.items ?? {}, true);
  if (types.length === 0) {
    const lacksText = schema.enum?.every((value) => typeof value !== 'string');
    return lacksText ? 'A URL gives text, which its "enum" lacks. Declare its type.' : undefined;
  }
  const type = types.includes('string') ? 'string' : types.find((each) => each !== 'nil');
  if (type && type !== 'array' && type !== 'struct') return undefined;
  return 'A URL holds only scalars and lists of them. Take those, and place them with "send", or use POST.';
}
