export interface paths {
    "/streams": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List the streams
         * @description Calls `sim_listStreams`.
         */
        get: operations["listStreams"];
        put?: never;
        /**
         * Create a stream
         * @description Streams a channel of a DVB card to a destination. The card must be in Corporate mode with that channel assigned, which is done in the appliance's web interface. Each destination can have one stream.
         *
         *     Calls `rpc_createCorporateStream`.
         */
        post: operations["createStream"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/streams/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get a stream
         * @description Calls `sim_getStream`.
         */
        get: operations["getStream"];
        put?: never;
        post?: never;
        /**
         * Delete a stream
         * @description Calls `sim_deleteStream`.
         */
        delete: operations["deleteStream"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/cards": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List the DVB cards and their channels
         * @description Calls `sim_listCards`.
         */
        get: operations["listCards"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/rpc": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the exposed methods */
        get: operations["listMethods"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/rpc/{method}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show the signatures and help of a method */
        get: operations["describeMethod"];
        put?: never;
        /** Call any exposed method, listed or not */
        post: operations["callMethod"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/batch": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Make several calls in order
         * @description Each call gets its own result or problem. A batch is not a transaction.
         */
        post: operations["callBatch"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/upstreams": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show the state of every upstream */
        get: operations["listUpstreams"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/upstreams/{name}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show the state of one upstream */
        get: operations["getUpstream"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/readyz": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Check that an upstream can be reached */
        get: operations["checkReadiness"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/healthz": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Check that the gateway is alive */
        get: operations["checkHealth"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/metrics": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get the Prometheus metrics */
        get: operations["getMetrics"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/admin/config": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show the active configuration, less its secrets */
        get: operations["getConfig"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/admin/reload": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Read the configuration again */
        post: operations["reloadConfig"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/problems": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the problem codes */
        get: operations["listProblems"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/problems/{code}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Explain a problem code */
        get: operations["explainProblem"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        /** @description Any XML-RPC value. To force a type, write `{"$int": 2}`, `{"$i8": "9007199254740993"}`, `{"$double": 2}`, `{"$dateTime": "…"}`, `{"$base64": "…"}` or `{"$struct": {…}}`. */
        Value: unknown;
        Problem: {
            /** @description The path of a page about this code. */
            type: string;
            title: string;
            status: number;
            /** @description The cause and the cure. */
            detail: string;
            instance: string;
            /** @description Stable. `GET /problems` lists the codes; releases may add more. */
            code: string;
            requestId: string;
            errors?: {
                pointer: string;
                detail: string;
            }[];
            fault?: {
                code: number | string | null;
                string: string;
            };
            /**
             * @description Whether the upstream may have acted.
             * @enum {string}
             */
            outcome?: "not-sent" | "unknown";
        };
        ProblemKind: {
            code: string;
            status: number;
            title: string;
            meaning: string;
            cure: string;
        };
        Method: {
            name: string;
            signatures: {
                result: string;
                params: string[];
            }[];
            help: string;
        };
        MethodList: {
            /** @enum {string} */
            discovery: "pending" | "ready" | "incomplete" | "unsupported" | "off";
            methods: components["schemas"]["Method"][];
        };
        BatchResults: {
            results: ({
                result: components["schemas"]["Value"];
            } | {
                problem: components["schemas"]["Problem"];
            })[];
        };
        Upstream: {
            name: string;
            url: string;
            default: boolean;
            /** @enum {string} */
            state: "unknown" | "up" | "down";
            /** @description Why it is down. */
            detail?: string;
            inFlight: number;
            queued: number;
            /** @enum {string} */
            breaker: "closed" | "open" | "half-open";
            /** @enum {string} */
            discovery: "pending" | "ready" | "incomplete" | "unsupported" | "off";
            methods: number;
            warnings: string[];
        };
        ActiveConfig: {
            config: {
                [key: string]: unknown;
            };
            loadedAt: string;
            lastRejected: {
                at: string;
                mistakes: string[];
            } | null;
        };
    };
    responses: {
        /**
         * @description - `malformed-request`: The HTTP message, its URL or a header cannot be read.
         *     - `malformed-json`: The body is not valid JSON, or not valid in its charset.
         */
        Problem400: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/malformed-request",
                 *       "title": "Malformed request",
                 *       "status": 400,
                 *       "detail": "The HTTP message, its URL or a header cannot be read.",
                 *       "instance": "/batch",
                 *       "code": "malformed-request",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /**
         * @description - `insufficient-scope`: The key or token lacks the scope of this route.
         *     - `host-not-allowed`: A gateway without authentication was reached under a name that it does not know.
         *     - `origin-not-allowed`: A web page that is not listed tried to use the gateway.
         */
        Problem403: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/insufficient-scope",
                 *       "title": "Scope missing",
                 *       "status": 403,
                 *       "detail": "The key or token lacks the scope of this route.",
                 *       "instance": "/batch",
                 *       "code": "insufficient-scope",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description - `internal-error`: The gateway has a bug. */
        Problem500: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/internal-error",
                 *       "title": "Internal error",
                 *       "status": 500,
                 *       "detail": "The gateway has a bug.",
                 *       "instance": "/batch",
                 *       "code": "internal-error",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /**
         * @description - `auth-unavailable`: The keys of the OIDC provider cannot be fetched.
         *     - `queue-full`: Too many calls are waiting for this upstream.
         *     - `breaker-open`: Several calls in a row failed in transport, so the upstream is being left alone for a moment.
         *     - `store-unavailable`: Redis cannot be reached, and a keyed write is not sent without it.
         *     - `store-full`: There is no room for another key, and live ones are never dropped.
         *     - `overloaded`: A limit on buffered bodies or on watchers is reached.
         *     - `not-ready`: No upstream can be reached.
         *     - `shutting-down`: This listener is closing and takes no new work.
         */
        Problem503: {
            headers: {
                /** @description The seconds to wait. */
                "Retry-After"?: number;
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/auth-unavailable",
                 *       "title": "Cannot check the token",
                 *       "status": 503,
                 *       "detail": "The keys of the OIDC provider cannot be fetched.",
                 *       "instance": "/batch",
                 *       "code": "auth-unavailable",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description - `rate-limited`: This caller is over `rateLimit`. */
        Problem429: {
            headers: {
                /** @description The seconds to wait. */
                "Retry-After"?: number;
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/rate-limited",
                 *       "title": "Too many requests",
                 *       "status": 429,
                 *       "detail": "This caller is over `rateLimit`.",
                 *       "instance": "/batch",
                 *       "code": "rate-limited",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description - `request-timeout`: The request did not arrive whole in time. */
        Problem408: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/request-timeout",
                 *       "title": "Request too slow",
                 *       "status": 408,
                 *       "detail": "The request did not arrive whole in time.",
                 *       "instance": "/batch",
                 *       "code": "request-timeout",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description - `request-too-large`: The body, after inflating, is over the limit. */
        Problem413: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/request-too-large",
                 *       "title": "Request too large",
                 *       "status": 413,
                 *       "detail": "The body, after inflating, is over the limit.",
                 *       "instance": "/batch",
                 *       "code": "request-too-large",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description - `unsupported-media-type`: The body has another media type or an unknown encoding. */
        Problem415: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/unsupported-media-type",
                 *       "title": "Body is not JSON",
                 *       "status": 415,
                 *       "detail": "The body has another media type or an unknown encoding.",
                 *       "instance": "/batch",
                 *       "code": "unsupported-media-type",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /**
         * @description - `route-not-found`: No route has this path.
         *     - `not-found`: The upstream answered with a fault that a rule maps to 404.
         *     - `unknown-method`: The upstream has no such method, or `expose` hides it.
         */
        Problem404: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/route-not-found",
                 *       "title": "No such route",
                 *       "status": 404,
                 *       "detail": "No route has this path.",
                 *       "instance": "/batch",
                 *       "code": "route-not-found",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /**
         * @description - `conflict`: The upstream answered with a fault that a rule maps to 409, such as a stream that exists already.
         *     - `idempotency-in-progress`: The first request with this key is still running.
         */
        Problem409: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/conflict",
                 *       "title": "Conflict",
                 *       "status": 409,
                 *       "detail": "The upstream answered with a fault that a rule maps to 409, such as a stream that exists already.",
                 *       "instance": "/batch",
                 *       "code": "conflict",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /**
         * @description - `validation-failed`: Fields are missing, unknown or invalid, or cannot be sent exactly. No call was made.
         *     - `upstream-fault`: The method failed with a fault. A fault rule may give it another status.
         *     - `wrong-parameters`: The method exists, but not with this number or these types of parameters.
         *     - `unsupported-value`: The upstream cannot parse a null or a 64-bit integer, which are extensions to XML-RPC.
         *     - `idempotency-key-reused`: This Idempotency-Key belongs to a different request.
         *     - `invalid-config`: The new configuration is invalid, and the old one keeps serving.
         */
        Problem422: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/validation-failed",
                 *       "title": "Invalid request",
                 *       "status": 422,
                 *       "detail": "Fields are missing, unknown or invalid, or cannot be sent exactly. No call was made.",
                 *       "instance": "/batch",
                 *       "code": "validation-failed",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /**
         * @description - `upstream-protocol-fault`: The upstream reported a failure of XML-RPC or of its own system.
         *     - `upstream-unreachable`: No connection could be made.
         *     - `upstream-tls`: The handshake failed or the certificate is not trusted. The password was not sent.
         *     - `upstream-auth`: The upstream does not accept the gateway’s own user and password. The caller is not at fault.
         *     - `upstream-connection-lost`: The connection broke before the whole reply had arrived.
         *     - `upstream-http-status`: The upstream answered with a redirect or an HTTP error, and no fault.
         *     - `unreadable-reply`: The reply is not a whole, valid XML-RPC document in its charset.
         *     - `reply-too-large`: The reply, after inflating, is over the limit.
         *     - `unexpected-result`: The call succeeded, but its result is not what the route declares.
         *     - `idempotency-interrupted`: The gateway that held this key stopped before it recorded an answer. The key will not send again.
         */
        Problem502: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/upstream-protocol-fault",
                 *       "title": "Protocol fault",
                 *       "status": 502,
                 *       "detail": "The upstream reported a failure of XML-RPC or of its own system.",
                 *       "instance": "/batch",
                 *       "code": "upstream-protocol-fault",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description - `upstream-timeout`: The deadline, `timeoutMs`, passed in the queue or on the wire. */
        Problem504: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/upstream-timeout",
                 *       "title": "Upstream timed out",
                 *       "status": 504,
                 *       "detail": "The deadline, `timeoutMs`, passed in the queue or on the wire.",
                 *       "instance": "/batch",
                 *       "code": "upstream-timeout",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description - `not-implemented`: A declared route calls a method or signature that the upstream does not have. */
        Problem501: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/not-implemented",
                 *       "title": "The upstream lacks this method",
                 *       "status": 501,
                 *       "detail": "A declared route calls a method or signature that the upstream does not have.",
                 *       "instance": "/batch",
                 *       "code": "not-implemented",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
    };
    parameters: {
        /** @description Give values in the tagged form, such as `{"$double": 2}`, in place of the schema shown here. */
        typed: boolean;
        /** @description Makes a retry safe: with the same key, the write is sent at most once. */
        idempotencyKey: string;
    };
    requestBodies: never;
    headers: {
        /** @description Present when this is the stored answer for the key. */
        replayed: "true";
    };
    pathItems: never;
}
export type $defs = Record<string, never>;
export interface operations {
    listStreams: {
        parameters: {
            query?: {
                /** @description Give values in the tagged form, such as `{"$double": 2}`, in place of the schema shown here. */
                typed?: components["parameters"]["typed"];
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The value. With `Accept: text/event-stream`, the value and then each change, as events. */
            200: {
                headers: {
                    /** @description Send it back in `If-None-Match`. */
                    ETag?: string;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        /** Format: int32 */
                        id: number;
                        dvbHost?: string;
                        /** Format: int32 */
                        card: number;
                        /** Format: int32 */
                        channel: number;
                        destinationHost: string;
                        /** Format: int32 */
                        destinationPort: number;
                        useRtp?: boolean;
                        netsinkLocation?: string;
                        discardSdt?: boolean;
                        discardEit?: boolean;
                        generatePat?: boolean;
                        descrambleService?: boolean;
                        /** @example 2010-05-07T17:05:55 */
                        createdAt?: string;
                    }[];
                };
            };
            /** @description The value still has the ETag in `If-None-Match`. */
            304: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            404: components["responses"]["Problem404"];
            409: components["responses"]["Problem409"];
            422: components["responses"]["Problem422"];
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            501: components["responses"]["Problem501"];
            502: components["responses"]["Problem502"];
            503: components["responses"]["Problem503"];
            504: components["responses"]["Problem504"];
        };
    };
    createStream: {
        parameters: {
            query?: {
                /** @description Give values in the tagged form, such as `{"$double": 2}`, in place of the schema shown here. */
                typed?: components["parameters"]["typed"];
            };
            header?: {
                /** @description Makes a retry safe: with the same key, the write is sent at most once. */
                "Idempotency-Key"?: components["parameters"]["idempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "dvbHost": "192.168.1.73",
                 *       "card": 0,
                 *       "channel": 1,
                 *       "destinationHost": "192.168.1.31",
                 *       "destinationPort": 12345,
                 *       "useRtp": false,
                 *       "netsinkLocation": "",
                 *       "discardSdt": false,
                 *       "discardEit": false,
                 *       "generatePat": false,
                 *       "descrambleService": false
                 *     }
                 */
                "application/json": {
                    /**
                     * Format: host
                     * @description The host with the DVB card (`dvb_host`). By default, the upstream's host name.
                     * @example 192.168.1.73
                     */
                    dvbHost?: string;
                    /**
                     * Format: int32
                     * @description The number of the DVB card.
                     * @example 0
                     */
                    card: number;
                    /**
                     * Format: int32
                     * @description The number of the channel on that card.
                     * @example 1
                     */
                    channel: number;
                    /**
                     * Format: host
                     * @description Where the stream goes, as an IPv4 address, an IPv6 address or a name.
                     * @example 192.168.1.31
                     */
                    destinationHost: string;
                    /**
                     * Format: int32
                     * @description The port at the destination.
                     * @example 12345
                     */
                    destinationPort: number;
                    /**
                     * @description The vendor's `use_rtp`.
                     * @default false
                     */
                    useRtp?: boolean;
                    /**
                     * @description The vendor's `netsink_location`.
                     * @default
                     */
                    netsinkLocation?: string;
                    /**
                     * @description The vendor's `discard_sdt`.
                     * @default false
                     */
                    discardSdt?: boolean;
                    /**
                     * @description The vendor's `discard_eit`.
                     * @default false
                     */
                    discardEit?: boolean;
                    /**
                     * @description The vendor's `generate_pat`.
                     * @default false
                     */
                    generatePat?: boolean;
                    /**
                     * @description The vendor's `descramble_service`.
                     * @default false
                     */
                    descrambleService?: boolean;
                };
            };
        };
        responses: {
            /** @description Done. */
            201: {
                headers: {
                    "Idempotency-Replayed": components["headers"]["replayed"];
                    /** @description The path of the new resource. */
                    Location?: string;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        /**
                         * Format: int32
                         * @description The id of the new stream.
                         * @example 1
                         */
                        id: number;
                        /**
                         * Format: host
                         * @description The host with the DVB card (`dvb_host`). By default, the upstream's host name.
                         * @example 192.168.1.73
                         */
                        dvbHost: string;
                        /**
                         * Format: int32
                         * @description The number of the DVB card.
                         * @example 0
                         */
                        card: number;
                        /**
                         * Format: int32
                         * @description The number of the channel on that card.
                         * @example 1
                         */
                        channel: number;
                        /**
                         * Format: host
                         * @description Where the stream goes, as an IPv4 address, an IPv6 address or a name.
                         * @example 192.168.1.31
                         */
                        destinationHost: string;
                        /**
                         * Format: int32
                         * @description The port at the destination.
                         * @example 12345
                         */
                        destinationPort: number;
                        /**
                         * @description The vendor's `use_rtp`.
                         * @default false
                         */
                        useRtp: boolean;
                        /**
                         * @description The vendor's `netsink_location`.
                         * @default
                         */
                        netsinkLocation: string;
                        /**
                         * @description The vendor's `discard_sdt`.
                         * @default false
                         */
                        discardSdt: boolean;
                        /**
                         * @description The vendor's `discard_eit`.
                         * @default false
                         */
                        discardEit: boolean;
                        /**
                         * @description The vendor's `generate_pat`.
                         * @default false
                         */
                        generatePat: boolean;
                        /**
                         * @description The vendor's `descramble_service`.
                         * @default false
                         */
                        descrambleService: boolean;
                    };
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            404: components["responses"]["Problem404"];
            408: components["responses"]["Problem408"];
            409: components["responses"]["Problem409"];
            413: components["responses"]["Problem413"];
            415: components["responses"]["Problem415"];
            422: components["responses"]["Problem422"];
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            501: components["responses"]["Problem501"];
            502: components["responses"]["Problem502"];
            503: components["responses"]["Problem503"];
            504: components["responses"]["Problem504"];
        };
    };
    getStream: {
        parameters: {
            query?: {
                /** @description Give values in the tagged form, such as `{"$double": 2}`, in place of the schema shown here. */
                typed?: components["parameters"]["typed"];
            };
            header?: never;
            path: {
                /** @example 1 */
                id: number;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The value. With `Accept: text/event-stream`, the value and then each change, as events. */
            200: {
                headers: {
                    /** @description Send it back in `If-None-Match`. */
                    ETag?: string;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        /** Format: int32 */
                        id: number;
                        dvbHost?: string;
                        /** Format: int32 */
                        card: number;
                        /** Format: int32 */
                        channel: number;
                        destinationHost: string;
                        /** Format: int32 */
                        destinationPort: number;
                        useRtp?: boolean;
                        netsinkLocation?: string;
                        discardSdt?: boolean;
                        discardEit?: boolean;
                        generatePat?: boolean;
                        descrambleService?: boolean;
                        /** @example 2010-05-07T17:05:55 */
                        createdAt?: string;
                    };
                };
            };
            /** @description The value still has the ETag in `If-None-Match`. */
            304: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            404: components["responses"]["Problem404"];
            409: components["responses"]["Problem409"];
            422: components["responses"]["Problem422"];
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            501: components["responses"]["Problem501"];
            502: components["responses"]["Problem502"];
            503: components["responses"]["Problem503"];
            504: components["responses"]["Problem504"];
        };
    };
    deleteStream: {
        parameters: {
            query?: {
                /** @description Give values in the tagged form, such as `{"$double": 2}`, in place of the schema shown here. */
                typed?: components["parameters"]["typed"];
            };
            header?: {
                /** @description Makes a retry safe: with the same key, the write is sent at most once. */
                "Idempotency-Key"?: components["parameters"]["idempotencyKey"];
            };
            path: {
                /** @example 1 */
                id: number;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Done. */
            204: {
                headers: {
                    "Idempotency-Replayed": components["headers"]["replayed"];
                    [name: string]: unknown;
                };
                content?: never;
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            404: components["responses"]["Problem404"];
            408: components["responses"]["Problem408"];
            409: components["responses"]["Problem409"];
            413: components["responses"]["Problem413"];
            415: components["responses"]["Problem415"];
            422: components["responses"]["Problem422"];
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            501: components["responses"]["Problem501"];
            502: components["responses"]["Problem502"];
            503: components["responses"]["Problem503"];
            504: components["responses"]["Problem504"];
        };
    };
    listCards: {
        parameters: {
            query?: {
                /** @description Give values in the tagged form, such as `{"$double": 2}`, in place of the schema shown here. */
                typed?: components["parameters"]["typed"];
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The value. With `Accept: text/event-stream`, the value and then each change, as events. */
            200: {
                headers: {
                    /** @description Send it back in `If-None-Match`. */
                    ETag?: string;
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        /** Format: int32 */
                        card: number;
                        mode: string;
                        /** Format: double */
                        signalLevel: number | string;
                        channels: {
                            /** Format: int32 */
                            channel: number;
                            name: string;
                        }[];
                    }[];
                };
            };
            /** @description The value still has the ETag in `If-None-Match`. */
            304: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            404: components["responses"]["Problem404"];
            409: components["responses"]["Problem409"];
            422: components["responses"]["Problem422"];
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            501: components["responses"]["Problem501"];
            502: components["responses"]["Problem502"];
            503: components["responses"]["Problem503"];
            504: components["responses"]["Problem504"];
        };
    };
    listMethods: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description What discovery has found. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["MethodList"];
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503"];
        };
    };
    describeMethod: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The XML-RPC method. */
                method: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The method. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Method"];
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            404: components["responses"]["Problem404"];
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503"];
        };
    };
    callMethod: {
        parameters: {
            query?: {
                /** @description Give values in the tagged form, such as `{"$double": 2}`, in place of the schema shown here. */
                typed?: components["parameters"]["typed"];
            };
            header?: {
                /** @description Makes a retry safe: with the same key, the write is sent at most once. */
                "Idempotency-Key"?: components["parameters"]["idempotencyKey"];
            };
            path: {
                /** @description The XML-RPC method. */
                method: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "params": []
                 *     }
                 */
                "application/json": {
                    params?: components["schemas"]["Value"][];
                };
            };
        };
        responses: {
            /** @description The result. */
            200: {
                headers: {
                    "Idempotency-Replayed": components["headers"]["replayed"];
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        result: components["schemas"]["Value"];
                    };
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            404: components["responses"]["Problem404"];
            408: components["responses"]["Problem408"];
            409: components["responses"]["Problem409"];
            413: components["responses"]["Problem413"];
            415: components["responses"]["Problem415"];
            422: components["responses"]["Problem422"];
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            502: components["responses"]["Problem502"];
            503: components["responses"]["Problem503"];
            504: components["responses"]["Problem504"];
        };
    };
    callBatch: {
        parameters: {
            query?: {
                /** @description Give values in the tagged form, such as `{"$double": 2}`, in place of the schema shown here. */
                typed?: components["parameters"]["typed"];
            };
            header?: {
                /** @description Makes a retry safe: with the same key, the write is sent at most once. */
                "Idempotency-Key"?: components["parameters"]["idempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
                 *       "calls": [
                 *         {
                 *           "method": "system.listMethods",
                 *           "params": []
                 *         }
                 *       ]
                 *     }
                 */
                "application/json": {
                    calls: {
                        method: string;
                        params?: components["schemas"]["Value"][];
                    }[];
                };
            };
        };
        responses: {
            /** @description The result. */
            200: {
                headers: {
                    "Idempotency-Replayed": components["headers"]["replayed"];
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["BatchResults"];
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            408: components["responses"]["Problem408"];
            409: components["responses"]["Problem409"];
            413: components["responses"]["Problem413"];
            415: components["responses"]["Problem415"];
            422: components["responses"]["Problem422"];
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            502: components["responses"]["Problem502"];
            503: components["responses"]["Problem503"];
        };
    };
    listUpstreams: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The upstreams, the default first. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        upstreams: components["schemas"]["Upstream"][];
                    };
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503"];
        };
    };
    getUpstream: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description Its name in the config. */
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The upstream. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Upstream"];
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            404: components["responses"]["Problem404"];
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503"];
        };
    };
    checkReadiness: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description At least one upstream answers. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        /** @constant */
                        status: "ready";
                    };
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503"];
        };
    };
    checkHealth: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Alive, whatever the upstreams do. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        /** @constant */
                        status: "ok";
                    };
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503"];
        };
    };
    getMetrics: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The metrics. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "text/plain": string;
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503"];
        };
    };
    getConfig: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The configuration, and the last reload that was rejected. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ActiveConfig"];
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503"];
        };
    };
    reloadConfig: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The new configuration is active. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        /** @constant */
                        status: "reloaded";
                    };
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            408: components["responses"]["Problem408"];
            413: components["responses"]["Problem413"];
            415: components["responses"]["Problem415"];
            422: components["responses"]["Problem422"];
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503"];
        };
    };
    listProblems: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Every code. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        problems: components["schemas"]["ProblemKind"][];
                    };
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503"];
        };
    };
    explainProblem: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description The `code` of a problem. */
                code: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description What it means and what to do. A browser gets a page. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["ProblemKind"];
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            404: components["responses"]["Problem404"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503"];
        };
    };
}
