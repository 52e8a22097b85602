import { formatSignature, type MethodInfo, type SignatureType } from '../discovery/signatures.js';
import type { FaultRule } from '../operations/fault-rules.js';
import { codeForStatus, type ProblemCode } from '../problems/catalogue.js';
import { Problem } from '../problems/problem.js';
import { didYouMean } from '../support/suggest.js';
import { findExtension, type RpcCall, type RpcFault, typeOf } from '../xmlrpc/values.js';

export interface FaultContext {
  call: RpcCall;
  /** The first that matches. */
  rule?: FaultRule | undefined;
  isDeclared: boolean;
  /** What discovery knows of the method. */
  info: MethodInfo | undefined;
  /** Given only where the upstream's complete list lacks the method: the names that may have been meant. */
  otherNames?: string[] | undefined;
}

// From the "Specification for Fault Code Interoperability".
export const PARSE_ERROR = -32700;
export const METHOD_NOT_FOUND = -32601;
const INVALID_PARAMS = -32602;
const APPLICATION_ERROR = -32500;

export function ruleToProblem(
  { status, detail, refusedLogin }: FaultRule,
  fault: RpcFault,
  said: string,
): Problem {
  if (!refusedLogin) return new Problem(codeForStatus(status), detail ?? said, { fault, status });
  const told = detail ?? `${said} The upstream refused the login: correct it.`;
  return new Problem(codeForStatus(status), told, { fault, status, isRefusal: true });
}

export function describeFault(method: string, { code, string }: RpcFault): string {
  return `${method} failed: ${asSentence(string || `fault ${code}`)}`;
}

export function faultToProblem(fault: RpcFault, context: FaultContext): Problem {
  const { call, rule, isDeclared, info, otherNames } = context;
  const unlisted = otherNames
    ? ` The upstream lists no method of this name.${didYouMean(call.method, otherNames)}`
    : '';
  const said = describeFault(call.method, fault) + unlisted;
  const problem = (code: ProblemCode, advice = ''): Problem =>
    new Problem(code, `${said} ${advice}`.trim(), { fault });

  if (rule) return ruleToProblem(rule, fault, said);

  const code = Number(fault.code);
  if (code === METHOD_NOT_FOUND && isDeclared) {
    return problem(
      'not-implemented',
      "The upstream lacks this method or signature: check the route's declaration.",
    );
  }
  // ulxmlrpcpp gives one code for a wrong name and for wrong types. Only discovery tells them apart.
  if (code === METHOD_NOT_FOUND && !info)
    return problem('unknown-method', 'GET /rpc lists the known methods.');
  if (code === METHOD_NOT_FOUND || code === INVALID_PARAMS)
    return problem('wrong-parameters', compareTypes(call, info));

  const extension = code === PARSE_ERROR && findExtension(call.params);
  if (extension) {
    const value = extension === 'nil' ? 'null (<nil/>)' : '64-bit integer (<i8>)';
    return problem(
      'unsupported-value',
      `The call holds a ${value}, an extension that this upstream cannot parse.`,
    );
  }
  // An exception inside a method is the application's word, though its code is in the reserved range.
  const isReserved = code >= -32999 && code <= -32000 && code !== APPLICATION_ERROR;
  // Many servers have no code of their own for wrong parameters.
  const advice = !isDeclared && fitsNoSignature(call, info) ? compareTypes(call, info) : '';
  return problem(isReserved ? 'upstream-protocol-fault' : 'upstream-fault', advice);
}

function fitsNoSignature({ params }: RpcCall, info: MethodInfo | undefined): boolean {
  const fits = (types: SignatureType[]): boolean =>
    types.length === params.length &&
    types.every((type, index) => type === 'any' || type === typeOf(params[index]!));
  return (
    info !== undefined && info.signatures.length > 0 && !info.signatures.some((each) => fits(each.params))
  );
}

function compareTypes({ method, params }: RpcCall, info: MethodInfo | undefined): string {
  const sent = `It was sent (${params.map(typeOf).join(', ')}).`;
  if (!info?.signatures.length) return sent;
  return `${sent} The upstream has ${info.signatures.map((each) => formatSignature(method, each)).join(' and ')}.`;
}

/** The whole text is in `fault`; a stack trace from the upstream would drown the detail. */
function asSentence(text: string): string {
  const line = gistOf(text.trim().split(/\r?\n/)).slice(0, 300).toWellFormed().trimEnd();
  return /[.!?]$/.test(line) ? line : `${line}.`;
}

// How a stack trace begins in Python, Java, JavaScript, .NET, PHP, Ruby and Perl.
const TRACE_HEADING = /^\s*(?:Traceback \(|(?:Stack ?|Back)trace:?\s*$)/i;
const STACK_FRAME = /^\s+(?:at \S|File "|from \S+:\d)|^at \S+\(|^#\d+ |^\s*\S+:\d+:in |called at \S+ line \d/;

/** Joins the lines that come before any stack trace. A traceback has its own message after its indented frames. */
function gistOf(text: string[]): string {
  const lines = text.filter((line) => line.trim() !== '');
  const traceAt = lines.findIndex((line) => TRACE_HEADING.test(line) || STACK_FRAME.test(line));
  const words = traceAt === -1 ? lines : lines.slice(0, traceAt);
  if (traceAt !== -1 && (words.at(-1) ?? ':').trimEnd().endsWith(':')) {
    const isIndented = (line = ''): boolean => /^\s/.test(line);
    const afterFrames = lines.findLast((line, index) => !isIndented(line) && isIndented(lines[index - 1]));
    if (afterFrames) return afterFrames;
  }
  return (words.length > 0 ? words : lines.slice(0, 1)).map((line) => line.trim()).join(' ');
}
