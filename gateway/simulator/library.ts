import { decodeCall } from '../xmlrpc/read/decode.js';
import { DECLARATION, type Dialect, encodeReply } from '../xmlrpc/write/encode.js';
import { findExtension, type RpcCall, type RpcValue, typeOf } from '../xmlrpc/values.js';

// The XML-RPC layer of the simulator. It imitates the observed behaviour of ulxmlrpcpp, the appliance's library.

/** One overload of a method that the simulator serves. */
export interface SimulatedMethod {
  name: string;
  /** Such as "int f(string,bool)". */
  prototype: string;
  help: string;
  run(...params: never[]): RpcValue | void;
  /** The encoding of the reply's bytes, to simulate a server that does not send the UTF-8 that it declares. */
  encoding?: BufferEncoding;
}

/** Defines a simulated method, taking its name from a prototype such as "int f(string,bool)". */
export function defineMethod(prototype: string, help: string, run: SimulatedMethod['run']): SimulatedMethod {
  return { name: / (.+)\(/.exec(prototype)![1]!, prototype, help, run };
}

const XML_ESCAPES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&apos;',
  '\n': '&#xA;',
  '\t': '&#x9;',
};

// Like ulxmlrpcpp, this writes control bytes unescaped, and doubles with six decimals.
const DIALECT: Dialect = {
  intTag: 'i4',
  formatText: (text) => text.replace(/[&<>"'\n\t]/g, (character) => XML_ESCAPES[character]!),
  formatDouble: (value) => value.toFixed(6),
};

/**
 * Creates the function that takes a request's body, runs the method, and returns the reply's body. Pass undefined for a
 * chunked request, which ulxmlrpcpp cannot read, to get its parse fault.
 */
export function createDispatcher(
  applicationMethods: SimulatedMethod[],
): (body: Buffer | undefined) => Buffer {
  let isPretty = false;
  const methods: SimulatedMethod[] = [
    ...applicationMethods,
    ...createIntrospection(() => methods),
    defineMethod(
      'void ulxmlrpcpp.pretty_print(bool)',
      'Indents replies, for every client.',
      (isOn: boolean) => {
        isPretty = isOn;
      },
    ),
  ];

  function write(xml: string, encoding?: BufferEncoding): Buffer {
    const structure = /<\/?(?:methodResponse|params|param|fault|member|name|data)>/g;
    const indent = (tag: string): string => (tag === '</name>' ? tag : `\n ${tag}`);
    return Buffer.from(`${isPretty ? xml.replace(structure, indent) : xml}\n`, encoding);
  }
  const fault = (code: number, string: string): Buffer =>
    write(encodeReply({ fault: { code, string } }, DIALECT));

  return (body) => {
    const call = body && tryDecode(body);
    if (!call) return fault(-32700, 'Problem while parsing xml request');
    const extension = findExtension(call.params);
    if (extension) return fault(-32700, `Unexpected xml tag: ${extension}, wanted: value`);

    const types = call.params.map((param) => typeOf(param).replace('boolean', 'bool'));
    const requested = `${call.method}(${types.join() || 'void'})`;
    const method = methods.find(({ prototype }) => prototype.endsWith(` ${requested}`));
    if (!method) return fault(-32601, `method "${requested}" unknown method and/or signature.`);
    try {
      const value = method.run(...(call.params as never[]));
      if (value === undefined)
        return write(`${DECLARATION}<methodResponse><params></params></methodResponse>`);
      return write(encodeReply({ value }, DIALECT), method.encoding);
    } catch (error) {
      return fault(-32500, (error as Error).message);
    }
  };
}

function tryDecode(body: Buffer): RpcCall | undefined {
  try {
    return decodeCall(body);
  } catch {
    return undefined;
  }
}

function createIntrospection(allMethods: () => SimulatedMethod[]): SimulatedMethod[] {
  const named = (name: string): SimulatedMethod[] => allMethods().filter((method) => method.name === name);
  const faultCodes = new Map<string, RpcValue>([
    ['specUrl', 'http://xmlrpc-epi.sourceforge.net/specs/rfc.fault_codes.php'],
    ['specVersion', 20010516],
  ]);
  return [
    defineMethod('array system.listMethods(void)', 'Lists the methods.', () =>
      [...new Set(allMethods().map(({ name }) => name))].sort(),
    ),
    defineMethod(
      'array system.methodSignature(string)',
      'Returns the signatures of a method.',
      (name: string) =>
        named(name).length === 0 ? 1 : named(name).map(({ prototype }) => prototype.split(',')),
    ),
    defineMethod('string system.methodHelp(string)', 'Returns the help of a method.', (name: string) =>
      named(name)
        .map(({ help }, _index, overloads) => (overloads.length > 1 ? `* ${help}` : help))
        .join('\n'),
    ),
    defineMethod(
      'struct system.getCapabilities(void)',
      'Lists the specifications that are followed.',
      () => new Map([['faults_interop', faultCodes]]),
    ),
  ];
}
