import { parameterSchemaForCallers } from '../json/schema-tree.js';
import { differsWhenSent } from '../json/to-wire.js';
import { isFixed } from '../json/value-schema.js';
import type { FieldError } from '../problems/problem.js';
import { pointerTo } from '../support/json.js';
import type { RpcValue } from '../xmlrpc/values.js';
import { checkFlattened, checkShape } from './checks/shape.js';
import { convertField, type Parameter } from './parameter.js';
import { findPlace, findUrlObstacle, type RequestForm } from './place.js';
import { placeholdersOf } from './route-path.js';
import { createCheck } from './schema-check.js';
import { below, type ReportMistake, type ParamSettings } from './schema/route.js';

/** What building a route needs from its upstream's configuration, and where to report its mistakes. */
export interface OperationContext {
  upstreamHost: string;
  /** The upstream's own login. */
  credentials: { user?: string | undefined; password?: string | undefined };
  maxNesting: number;
  reportMistake: ReportMistake;
}

type ParameterContext = OperationContext & RequestForm;

/** Builds a parameter from its settings in a route, and reports any mistakes in them. */
export function createParameter(settings: ParamSettings, context: ParameterContext): Parameter {
  checkShape(settings, 'parameter', context.reportMistake);
  const hasLogin = Object.values(settings.properties ?? {}).some(({ from }) => from);
  if (hasLogin && !settings.flatten && !isFixed(settings))
    context.reportMistake(
      [],
      'A struct that has both a member with "from" and fields needs "flatten: true".',
    );
  // "from" works only on a separate parameter, so a struct that uses it is flattened even if callers set no member.
  if (!settings.flatten && !hasLogin) return createField(settings, context);

  const { properties = {}, required = [], writeOnly } = settings;
  checkFlattened(settings, context.reportMistake);
  const members = Object.entries(properties).map(([name, member]) => {
    const optional =
      (settings.optional || !required.includes(name)) && member.default === undefined && !isFixed(member);
    const stated = placeholdersOf(context.path).includes(name) ? undefined : settings.in;
    const reportMistake = below(context.reportMistake, 'properties', name);
    return createField({ ...member, name, in: stated, optional, writeOnly }, { ...context, reportMistake });
  });
  // Callers never use the struct's own name, so it cannot be in the path, and errors point directly at its members.
  return { ...createField({ ...settings, type: 'struct' }, { ...context, path: '' }), pointer: '', members };
}

function createField(settings: ParamSettings, context: ParameterContext): Parameter {
  const { name, const: constant, from, defaultFrom, optional = false, writeOnly, ...declared } = settings;
  const { reportMistake } = context;
  const place = findPlace(settings, context, reportMistake);
  delete declared.in;
  delete declared.flatten;

  const schema = parameterSchemaForCallers(declared);
  const param: Parameter = {
    name,
    pointer: pointerTo('', name),
    place,
    from,
    schema,
    check: createCheck(schema, reportMistake),
    wireSchema: differsWhenSent(declared) ? declared : undefined,
    members: undefined,
    fallback: undefined,
    isDefaultFrom: defaultFrom !== undefined,
    isOptional: optional,
    isEchoed: place !== 'const' && place !== 'content' && !writeOnly,
    isWriteOnly: writeOnly ?? false,
  };
  const presets = { const: constant, from, default: declared.default, defaultFrom };
  param.fallback = findFallback(param, presets, context);
  return param;
}

type Presets = Pick<ParamSettings, 'const' | 'from' | 'default' | 'defaultFrom'>;

function findFallback(param: Parameter, presets: Presets, context: OperationContext): RpcValue | undefined {
  const { reportMistake, credentials } = context;
  const { from, defaultFrom } = presets;
  const keys = Object.keys(presets) as (keyof Presets)[];
  const [key, rival] = keys.filter((each) => presets[each] !== undefined);
  const conversion = { errors: [] as FieldError[], nestingLeft: context.maxNesting };
  if (!key) {
    const isImplied = !param.isOptional && isFixed(param.wireSchema ?? {});
    return isImplied ? convertField({}, param, conversion) : undefined;
  }
  if (rival || param.isOptional)
    reportMistake([key], 'Use only one of const, from, default, defaultFrom and optional.');
  // The session gets an empty placeholder here, which is replaced when the call is sent.
  if (from === 'session' && param.wireSchema)
    reportMistake([key], 'The session is sent as the login gave it, so it takes no other form.');
  if (from === 'session') return '';
  if (from === 'caller' && findUrlObstacle(param.schema, true))
    reportMistake([key], "The caller's name is text, which this parameter cannot hold.");
  if (from === 'caller') return undefined;

  const preset = defaultFrom ? context.upstreamHost : presets[key];
  const json = from ? credentials[from] : preset;
  if (json === undefined) {
    const message = `This route sends the upstream's ${from}, and it has none. Set its "user" and "password".`;
    reportMistake([key], message);
    return undefined;
  }
  const value = convertField(json, param, conversion);
  for (const { detail } of conversion.errors) reportMistake([key], detail);
  return value;
}
