import { isFixed, typesOf, type ValueSchema } from '../json/value-schema.js';
import { placeholdersOf, type Verb } from './route-path.js';
import type { ReportMistake, ParamSettings } from './schema/route.js';

/** Where a request supplies a parameter. `content` is the whole body, and `const` means that callers cannot set it. */
export type Place = 'path' | 'query' | 'body' | 'content' | 'const';

/** The properties of a route that determine where its parameters can be supplied. */
export interface RequestForm {
  verb: Verb;
  path: string;
  /** The request's body is a file, and so has no fields. */
  hasContent: boolean;
}

/** Decides where a request supplies a parameter, and reports settings that make that impossible. */
export function findPlace(settings: ParamSettings, form: RequestForm, report: ReportMistake): Place {
  const { name, in: stated, flatten } = settings;
  const { verb, path, hasContent } = form;
  const isInPath = placeholdersOf(path).includes(name);
  const isPreset = settings.const !== undefined || settings.from !== undefined;
  const obstacle = flatten ? undefined : findUrlObstacle(settings);
  const takesFields = verb !== 'GET' && !hasContent;
  const usual = takesFields && (verb !== 'DELETE' || obstacle) ? 'body' : 'query';
  const callerPlace = isInPath ? 'path' : (stated ?? usual);
  const place = isPreset ? 'const' : callerPlace;

  if (stated && (stated === 'path') !== isInPath) report(['in'], `Disagrees with the path ${path}.`);
  if (verb === 'GET' && (place === 'body' || place === 'content'))
    report(['in'], 'A GET request has no body.');
  else if (place === 'body' && hasContent)
    report(['in'], 'Another parameter is the whole body. Use the query.');
  if (stated === 'content' && (isPreset || typesOf(settings).join() !== 'base64'))
    report(['in'], 'Is for a parameter of type base64 that the caller gives.');
  if (place === 'query' && name === 'typed' && !flatten)
    report(['name'], 'The gateway uses "typed" in the query itself.');
  const isNeeded = !settings.optional && settings.default === undefined && !isFixed(settings);
  if (obstacle && (place === 'path' || (place === 'query' && isNeeded && !takesFields)))
    report([], `"${name}" cannot be given in a ${place}. ${obstacle}`, true);
  return place;
}

/** Explains why a value of this schema cannot be given in a URL. Returns undefined if it can. */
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
