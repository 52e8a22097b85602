import { formatSignature, type MethodInfo } from '../discovery/signatures.js';
import { type FaultRule, matchesFault } from '../operations/fault-rules.js';
import type { ProblemCode } from '../problems/catalogue.js';
import { Problem } from '../problems/problem.js';
import { findExtension, type RpcCall, type RpcFault, typeOf } from '../xmlrpc/values.js';

export interface FaultContext {
  call: RpcCall;
  rules: FaultRule[];
  isDeclared: boolean;
  /** What discovery knows of the method. */
  info: MethodInfo | undefined;
}

// From the "Specification for Fault Code Interoperability".
export const PARSE_ERROR = -32700;
export const METHOD_NOT_FOUND = -32601;
const INVALID_PARAMS = -32602;
const APPLICATION_ERROR = -32500;

function codeForRule({ status }: FaultRule): ProblemCode {
  return status === 404 ? 'not-found' : status === 409 ? 'conflict' : 'upstream-fault';
}

export function faultToProblem(fault: RpcFault, { call, rules, isDeclared, info }: FaultContext): Problem {
  const said = `${call.method} failed: ${asSentence(fault.string || `fault ${fault.code}`)}`;
  const problem = (code: ProblemCode, advice = ''): Problem =>
    new Problem(code, `${said} ${advice}`.trim(), { fault });

  const rule = rules.find((candidate) => matchesFault(candidate, fault));
  if (rule) return new Problem(codeForRule(rule), rule.detail ?? said, { fault, status: rule.status });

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
  return problem(isReserved ? 'upstream-protocol-fault' : 'upstream-fault');
}

function compareTypes({ method, params }: RpcCall, info: MethodInfo | undefined): string {
  const sent = `It was sent (${params.map(typeOf).join(', ')}).`;
  if (!info?.signatures.length) return sent;
  return `${sent} The upstream has ${info.signatures.map((each) => formatSignature(method, each)).join(' and ')}.`;
}

/** The whole text is in `fault`; a stack trace from the upstream would drown the detail. */
function asSentence(text: string): string {
  const line = text.trim().split('\n', 1)[0]!.slice(0, 300).toWellFormed().trimEnd();
  return /[.!?]$/.test(line) ? line : `${line}.`;
}
