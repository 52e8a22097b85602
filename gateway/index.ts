export { ConfigError } from './config/config.js';
export { type Gateway, type GatewayOptions, startGateway } from './gateway.js';
export { type Simulator, type SimulatorOptions, startSimulator } from './simulator/server.js';
export { decodeCall, type DecodeOptions, decodeReply } from './xmlrpc/decode.js';
export { encodeCall, encodeReply } from './xmlrpc/encode.js';
export { DecodeError, EncodeError } from './xmlrpc/errors.js';
export { RpcBase64, RpcDateTime, RpcDouble } from './xmlrpc/values.js';
export type { RpcCall, RpcFault, RpcReply, RpcValue } from './xmlrpc/values.js';
