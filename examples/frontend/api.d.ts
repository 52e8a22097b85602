export interface paths {
    "/streams": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Create a stream
         * @description Streams a channel of a DVB card to a destination. The card must be in Corporate mode with that channel assigned, which is done in the appliance's web interface. Each destination can have one stream.
         *
         *     Calls `rpc_createCorporateStream`. It is recorded in `/lineup`. If that fails, the answer has the header `Ledger-Recorded: false`.
         */
        post: operations["createStream"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/lineup": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * List the entries
         * @description What `POST /streams` was asked to create. It is the gateway's record, not the upstream's state. With `Accept: text/event-stream`, each change follows as an event.
         */
        get: operations["listLineup"];
        put?: never;
        /**
         * Create many entries, from JSON or CSV
         * @description Every row is validated before the first is sent. It never removes an entry, and is safe to repeat.
         */
        post: operations["applyLineup"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/lineup/restore": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Send every entry again
         * @description For after a reboot. It also brings back what someone stopped on the upstream itself.
         */
        post: operations["restoreLineup"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/lineup.csv": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get the entries as CSV */
        get: operations["exportLineupCsv"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/lineup/{destinationHost}/{destinationPort}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show one entry */
        get: operations["getLineupEntry"];
        put?: never;
        post?: never;
        /**
         * Forget one entry
         * @description This stops nothing on the upstream. The entry leaves the list, and no restore will send it.
         */
        delete: operations["forgetLineupEntry"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/lineup.m3u": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get the playlist */
        get: operations["getLineupPlaylist"];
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
                 *       "descrambleService": false,
                 *       "name": "Channel One",
                 *       "number": 1,
                 *       "group": "News"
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
                    /**
                     * @description What a player calls it.
                     * @example Channel One
                     */
                    name?: string;
                    /**
                     * Format: int32
                     * @description Its place in the line-up.
                     * @example 1
                     */
                    number?: number;
                    /**
                     * @description Its group in a player.
                     * @example News
                     */
                    group?: string;
                };
            };
        };
        responses: {
            /** @description Done. */
            201: {
                headers: {
                    "Idempotency-Replayed": components["headers"]["replayed"];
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
                        /**
                         * @description What a player calls it.
                         * @example Channel One
                         */
                        name?: string;
                        /**
                         * Format: int32
                         * @description Its place in the line-up.
                         * @example 1
                         */
                        number?: number;
                        /**
                         * @description Its group in a player.
                         * @example News
                         */
                        group?: string;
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
    listLineup: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The entries, by number and then key. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        entries: {
                            /**
                             * Format: int32
                             * @description The id of the new stream.
                             * @example 1
                             */
                            id?: number;
                            /**
                             * @description What a player calls it.
                             * @example Channel One
                             */
                            name?: string;
                            /**
                             * Format: int32
                             * @description Its place in the line-up.
                             * @example 1
                             */
                            number?: number;
                            /**
                             * @description Its group in a player.
                             * @example News
                             */
                            group?: string;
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
                            /**
                             * @description What the gateway last learnt. The upstream may have changed since.
                             * @enum {string}
                             */
                            state: "created" | "occupied" | "unknown" | "failed";
                            /** Format: date-time */
                            createdAt: string;
                            /**
                             * Format: date-time
                             * @description When it was last sent.
                             */
                            checkedAt: string;
                            problem?: {
                                code: string;
                                status: number;
                                detail: string;
                                fault?: {
                                    code: number | string | null;
                                    string: string;
                                };
                                /** @enum {string} */
                                outcome?: "not-sent" | "unknown";
                            };
                        }[];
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
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503"];
        };
    };
    applyLineup: {
        parameters: {
            query?: {
                /** @description Only say which rows are `new`, `known` or `differs`. Nothing is sent or stored. */
                dryRun?: boolean;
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
                 * @example [
                 *       {
                 *         "name": "Channel One",
                 *         "number": 1,
                 *         "group": "News",
                 *         "card": 0,
                 *         "channel": 1,
                 *         "destinationHost": "192.168.1.31",
                 *         "destinationPort": 12345
                 *       }
                 *     ]
                 */
                "application/json": {
                    /**
                     * @description What a player calls it.
                     * @example Channel One
                     */
                    name?: string;
                    /**
                     * Format: int32
                     * @description Its place in the line-up.
                     * @example 1
                     */
                    number?: number;
                    /**
                     * @description Its group in a player.
                     * @example News
                     */
                    group?: string;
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
                }[];
                /**
                 * @example name,number,group,card,channel,destinationHost,destinationPort
                 *     Channel One,1,News,0,1,192.168.1.31,12345
                 */
                "text/csv": string;
            };
        };
        responses: {
            /** @description A result for each, in order. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        results: {
                            /** @enum {string} */
                            result: "created" | "present" | "differs" | "occupied" | "failed" | "unknown" | "new" | "known" | "differs";
                            entry: {
                                /**
                                 * Format: int32
                                 * @description The id of the new stream.
                                 * @example 1
                                 */
                                id?: number;
                                /**
                                 * @description What a player calls it.
                                 * @example Channel One
                                 */
                                name?: string;
                                /**
                                 * Format: int32
                                 * @description Its place in the line-up.
                                 * @example 1
                                 */
                                number?: number;
                                /**
                                 * @description Its group in a player.
                                 * @example News
                                 */
                                group?: string;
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
                                /**
                                 * @description What the gateway last learnt. The upstream may have changed since.
                                 * @enum {string}
                                 */
                                state?: "created" | "occupied" | "unknown" | "failed";
                                /** Format: date-time */
                                createdAt?: string;
                                /**
                                 * Format: date-time
                                 * @description When it was last sent.
                                 */
                                checkedAt?: string;
                                problem?: {
                                    code: string;
                                    status: number;
                                    detail: string;
                                    fault?: {
                                        code: number | string | null;
                                        string: string;
                                    };
                                    /** @enum {string} */
                                    outcome?: "not-sent" | "unknown";
                                };
                            };
                            problem?: components["schemas"]["Problem"];
                        }[];
                        warnings?: string[];
                    };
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
            503: components["responses"]["Problem503"];
        };
    };
    restoreLineup: {
        parameters: {
            query?: never;
            header?: {
                /** @description Makes a retry safe: with the same key, the write is sent at most once. */
                "Idempotency-Key"?: components["parameters"]["idempotencyKey"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A result for each, in order. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        results: {
                            /** @enum {string} */
                            result: "created" | "present" | "differs" | "occupied" | "failed" | "unknown" | "new" | "known" | "differs";
                            entry: {
                                /**
                                 * Format: int32
                                 * @description The id of the new stream.
                                 * @example 1
                                 */
                                id?: number;
                                /**
                                 * @description What a player calls it.
                                 * @example Channel One
                                 */
                                name?: string;
                                /**
                                 * Format: int32
                                 * @description Its place in the line-up.
                                 * @example 1
                                 */
                                number?: number;
                                /**
                                 * @description Its group in a player.
                                 * @example News
                                 */
                                group?: string;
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
                                /**
                                 * @description What the gateway last learnt. The upstream may have changed since.
                                 * @enum {string}
                                 */
                                state?: "created" | "occupied" | "unknown" | "failed";
                                /** Format: date-time */
                                createdAt?: string;
                                /**
                                 * Format: date-time
                                 * @description When it was last sent.
                                 */
                                checkedAt?: string;
                                problem?: {
                                    code: string;
                                    status: number;
                                    detail: string;
                                    fault?: {
                                        code: number | string | null;
                                        string: string;
                                    };
                                    /** @enum {string} */
                                    outcome?: "not-sent" | "unknown";
                                };
                            };
                            problem?: components["schemas"]["Problem"];
                        }[];
                        warnings?: string[];
                    };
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
            503: components["responses"]["Problem503"];
        };
    };
    exportLineupCsv: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A file that can be applied as it is. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "text/csv": string;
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
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503"];
        };
    };
    getLineupEntry: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description Where the stream goes, as an IPv4 address, an IPv6 address or a name. */
                destinationHost: string;
                /** @description The port at the destination. */
                destinationPort: number;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The entry. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        /**
                         * Format: int32
                         * @description The id of the new stream.
                         * @example 1
                         */
                        id?: number;
                        /**
                         * @description What a player calls it.
                         * @example Channel One
                         */
                        name?: string;
                        /**
                         * Format: int32
                         * @description Its place in the line-up.
                         * @example 1
                         */
                        number?: number;
                        /**
                         * @description Its group in a player.
                         * @example News
                         */
                        group?: string;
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
                        /**
                         * @description What the gateway last learnt. The upstream may have changed since.
                         * @enum {string}
                         */
                        state: "created" | "occupied" | "unknown" | "failed";
                        /** Format: date-time */
                        createdAt: string;
                        /**
                         * Format: date-time
                         * @description When it was last sent.
                         */
                        checkedAt: string;
                        problem?: {
                            code: string;
                            status: number;
                            detail: string;
                            fault?: {
                                code: number | string | null;
                                string: string;
                            };
                            /** @enum {string} */
                            outcome?: "not-sent" | "unknown";
                        };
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
            422: components["responses"]["Problem422"];
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503"];
        };
    };
    forgetLineupEntry: {
        parameters: {
            query?: never;
            header?: {
                /** @description Makes a retry safe: with the same key, the write is sent at most once. */
                "Idempotency-Key"?: components["parameters"]["idempotencyKey"];
            };
            path: {
                /** @description Where the stream goes, as an IPv4 address, an IPv6 address or a name. */
                destinationHost: string;
                /** @description The port at the destination. */
                destinationPort: number;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description It is forgotten. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        entry: {
                            /**
                             * Format: int32
                             * @description The id of the new stream.
                             * @example 1
                             */
                            id?: number;
                            /**
                             * @description What a player calls it.
                             * @example Channel One
                             */
                            name?: string;
                            /**
                             * Format: int32
                             * @description Its place in the line-up.
                             * @example 1
                             */
                            number?: number;
                            /**
                             * @description Its group in a player.
                             * @example News
                             */
                            group?: string;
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
                            /**
                             * @description What the gateway last learnt. The upstream may have changed since.
                             * @enum {string}
                             */
                            state: "created" | "occupied" | "unknown" | "failed";
                            /** Format: date-time */
                            createdAt: string;
                            /**
                             * Format: date-time
                             * @description When it was last sent.
                             */
                            checkedAt: string;
                            problem?: {
                                code: string;
                                status: number;
                                detail: string;
                                fault?: {
                                    code: number | string | null;
                                    string: string;
                                };
                                /** @enum {string} */
                                outcome?: "not-sent" | "unknown";
                            };
                        };
                        detail: string;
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
            503: components["responses"]["Problem503"];
        };
    };
    getLineupPlaylist: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description M3U, with every entry that is not `failed`. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "audio/x-mpegurl": string;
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
            429: components["responses"]["Problem429"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503"];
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
