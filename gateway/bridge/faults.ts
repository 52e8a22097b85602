import { formatSignature, type MethodInfo, type SignatureType } from '../discovery/signatures.js';
import type { FaultRule } from '../operations/fault-rules.js';
import { codeForStatus, type ProblemCode } from '../problems/catalogue.js';
import { Problem } from '../problems/problem.js';
import { didYouMean } from '../support/suggest.js';
import { findExtension, type RpcCall, type RpcFault, typeOf } from '../xmlrpc/values.js';

/** What `faultToProblem` needs to know about the call that ended in a fault. */
export interface FaultContext {
  call: RpcCall;
  /** The first fault rule that matches the fault, if any does. */
  rule?: FaultRule | undefined;
  /** Whether the call came from a declared route, and not from /rpc. */
  isDeclared: boolean;
  /** What discovery knows of the method. */
  info: MethodInfo | undefined;
  /** The method names to suggest. It is set only if the upstream's complete list of methods lacks this one. */
  otherNames?: string[] | undefined;
}

// These fault codes are from the "Specification for Fault Code Interoperability".
export const PARSE_ERROR = -32700;
export const METHOD_NOT_FOUND = -32601;
const INVALID_PARAMS = -32602;
const APPLICATION_ERROR = -32500;

/** Creates the problem for a fault that matches a rule. `description` is used unless the rule has its own `detail`. */
export function ruleToProblem(
  { status, detail, refusedLogin }: FaultRule,
  fault: RpcFault,
  description: string,
): Problem {
  if (!refusedLogin) return new Problem(codeForStatus(status), detail ?? description, { fault, status });
  const message = detail ?? `${description} The upstream refused the login: correct it.`;
  return new Problem(codeForStatus(status), message, { fault, status, isLoginRefusal: true });
}

/** Describes a fault in one sentence, such as "add failed: Too few parameters.", without any stack trace. */
export function describeFault(method: string, { code, string }: RpcFault): string {
  return `${method} failed: ${asSentence(string || `fault ${code}`)}`;
}

/**
 * Converts an upstream's fault to a problem. A matching rule decides the status. Without one, the problem is chosen by
 * the standard fault codes and by what discovery knows of the method.
 */
export function faultToProblem(fault: RpcFault, context: FaultContext): Problem {
  const { call, rule, isDeclared, info, otherNames } = context;
  const unlisted = otherNames
    ? ` The upstream lists no method of this name.${didYouMean(call.method, otherNames)}`
    : '';
  const description = describeFault(call.method, fault) + unlisted;
  const problem = (code: ProblemCode, advice = ''): Problem =>
    new Problem(code, `${description} ${advice}`.trim(), { fault });

  if (rule) return ruleToProblem(rule, fault, description);

  const code = Number(fault.code);
  if (code === METHOD_NOT_FOUND && isDeclared) {
    return problem(
      'not-implemented',
      "The upstream lacks this method or signature: check the route's declaration.",
    );
  }
  // ulxmlrpcpp returns the same code for a wrong name and for wrong types. Only discovery can tell them apart.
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
  // An exception inside a method is an application error, although its code is in the range reserved for the protocol.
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

/** Shortens the text of a fault to one sentence for a problem's `detail`. The full text remains in its `fault`. */
export function asSentence(text: string): string {
  const line = extractMessage(text.trim().split(/\r?\n/)).slice(0, 300).toWellFormed().trimEnd();
  return /[.!?]$/.test(line) ? line : `${line}.`;
}

// How a stack trace begins in Python, Java, JavaScript, .NET, PHP, Ruby and Perl.
const TRACE_HEADING = /^\s*(?:Traceback \(|(?:Stack ?|Back)trace:?\s*$)/i;
const PYTHON_FRAME = /^\s+File "/;
// Each pattern needs a call or a source position, because a message may also have lines such as "#1 is missing".
const STACK_FRAMES = [
  PYTHON_FRAME,
  /^\s*at [^\s(]+\(/,
  /^\s+at \w+\.\S+ \(/,
  /^\s+at .*(?::\d+:\d+\)?|\(<anonymous>\)|\bline \d+\.?)$/,
  /^#\d+ (?:.*\(\d+\): |\{main\}|\[internal function\])/,
  /^\s+from \S+:\d|^\s*\S+:\d+:in /,
  /called at \S+ line \d/,
];

const isTrace = (line: string): boolean =>
  TRACE_HEADING.test(line) || STACK_FRAMES.some((pattern) => pattern.test(line));

/**
 * Returns the message in a fault's lines, without the stack trace. That is usually the lines before the trace, but a
 * Python traceback has its message after the indented frames.
 */
function extractMessage(text: string[]): string {
  const lines = text.filter((line) => line.trim() !== '');
  let message = takeUntilTrace(lines);
  const isOnlyIntroduction = (message.at(-1) ?? ':').trimEnd().endsWith(':');
  if (isOnlyIntroduction) {
    const lastPythonFrame = lines.findLastIndex((line) => PYTHON_FRAME.test(line));
    const framesAt = Math.max(message.length, lastPythonFrame);
    const start = lines.findIndex((line, index) => index > framesAt && /^\S/.test(line) && !isTrace(line));
    if (start !== -1) message = takeUntilTrace(lines.slice(start));
  }
  return (message.length > 0 ? message : lines.slice(0, 1)).map((line) => line.trim()).join(' ');
}

function takeUntilTrace(lines: string[]): string[] {
  const end = lines.findIndex(isTrace);
  return end === -1 ? lines : lines.slice(0, end);
}
