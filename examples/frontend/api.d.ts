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
         *     Calls `rpc_createCorporateStream`. It is recorded in `/lineup`.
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
    "/upstreams/{name}/streams": {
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
         *     Calls `rpc_createCorporateStream`. It is recorded in `/lineup`.
         */
        post: operations["createStreamOnUpstream"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/upstreams/{name}/lineup": {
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
        get: operations["listLineupOnUpstream"];
        put?: never;
        /**
         * Create many entries, from JSON or CSV
         * @description Every row is validated before the first is sent. It never removes an entry, and is safe to repeat.
         */
        post: operations["applyLineupOnUpstream"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/upstreams/{name}/lineup/restore": {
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
        post: operations["restoreLineupOnUpstream"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/upstreams/{name}/lineup.csv": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get the entries as CSV */
        get: operations["exportLineupCsvOnUpstream"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/upstreams/{name}/lineup/{destinationHost}/{destinationPort}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show one entry */
        get: operations["getLineupEntryOnUpstream"];
        put?: never;
        post?: never;
        /**
         * Forget one entry
         * @description This stops nothing on the upstream. The entry leaves the list, and no restore will send it.
         */
        delete: operations["forgetLineupEntryOnUpstream"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/upstreams/{name}/lineup.m3u": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get the playlist */
        get: operations["getLineupPlaylistOnUpstream"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/upstreams/{name}/rpc": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the exposed methods */
        get: operations["listMethodsOnUpstream"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/upstreams/{name}/rpc/{method}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Show the signatures and help of a method */
        get: operations["describeMethodOnUpstream"];
        put?: never;
        /** Call any exposed method, listed or not */
        post: operations["callMethodOnUpstream"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/upstreams/{name}/batch": {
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
        post: operations["callBatchOnUpstream"];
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
        /** @description Any XML-RPC value. A tag such as `{"$double": 2}` forces its type. */
        Value: unknown;
        /**
         * @description Stable. Later releases may add more.
         * @enum {string}
         */
        ProblemCode: "malformed-request" | "malformed-json" | "route-not-found" | "method-not-allowed" | "request-timeout" | "request-too-large" | "unsupported-media-type" | "validation-failed" | "headers-too-large" | "client-left" | "unauthenticated" | "insufficient-scope" | "host-not-allowed" | "origin-not-allowed" | "rate-limited" | "auth-unavailable" | "not-found" | "unknown-method" | "conflict" | "upstream-fault" | "wrong-parameters" | "unsupported-value" | "not-implemented" | "upstream-protocol-fault" | "upstream-unreachable" | "upstream-tls" | "upstream-auth" | "upstream-connection-lost" | "upstream-http-status" | "unreadable-reply" | "reply-too-large" | "unexpected-result" | "queue-full" | "breaker-open" | "upstream-timeout" | "idempotency-in-progress" | "idempotency-key-reused" | "idempotency-interrupted" | "store-unavailable" | "store-full" | "invalid-config" | "internal-error" | "overloaded" | "not-ready" | "shutting-down";
        Fault: {
            code: number | string | null;
            string: string;
        };
        /**
         * @description Whether the upstream may have acted.
         * @enum {string}
         */
        Outcome: "not-sent" | "unknown";
        FieldError: {
            pointer: string;
            detail: string;
        };
        Problem: {
            /** @description The path of a page about this code. */
            type: string;
            title: string;
            status: number;
            /** @description The cause and the cure. */
            detail: string;
            instance: string;
            code: components["schemas"]["ProblemCode"];
            requestId: string;
            errors?: components["schemas"]["FieldError"][];
            fault?: components["schemas"]["Fault"];
            outcome?: components["schemas"]["Outcome"];
        };
        ProblemKind: {
            code: components["schemas"]["ProblemCode"];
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
        Stream: {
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
        TaggedInt: {
            $int: number;
        };
        NewStream: {
            /** @description The host with the DVB card (`dvb_host`). By default, the upstream's host name. */
            dvbHost?: string | null;
            /** @description The number of the DVB card. */
            card: number | components["schemas"]["TaggedInt"];
            /** @description The number of the channel on that card. */
            channel: number | components["schemas"]["TaggedInt"];
            /**
             * Format: host
             * @description Where the stream goes, as an IPv4 address, an IPv6 address or a name.
             * @example 192.168.1.31
             */
            destinationHost: string;
            /** @description The port at the destination. */
            destinationPort: number | components["schemas"]["TaggedInt"];
            /** @description The vendor's `use_rtp`. */
            useRtp?: boolean | null;
            /** @description The vendor's `netsink_location`. */
            netsinkLocation?: string | null;
            /** @description The vendor's `discard_sdt`. */
            discardSdt?: boolean | null;
            /** @description The vendor's `discard_eit`. */
            discardEit?: boolean | null;
            /** @description The vendor's `generate_pat`. */
            generatePat?: boolean | null;
            /** @description The vendor's `descramble_service`. */
            descrambleService?: boolean | null;
            /** @description What a player calls it. */
            name?: string | null;
            /** @description Its place in the line-up. */
            number?: number | components["schemas"]["TaggedInt"] | null;
            /** @description Its group in a player. */
            group?: string | null;
            /** @description Its id in a programme guide. */
            tvgId?: string | null;
            /** @description The URL of its logo. */
            logo?: string | null;
            /** @description For the operator. It is not in the playlist. */
            notes?: string | null;
        };
        LastProblem: {
            code: components["schemas"]["ProblemCode"];
            status: number;
            detail: string;
            fault?: components["schemas"]["Fault"];
            outcome?: components["schemas"]["Outcome"];
        };
        LineupEntry: {
            /**
             * Format: int32
             * @description The id of the new stream.
             * @example 1
             */
            id?: number;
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
            problem?: components["schemas"]["LastProblem"];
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
             * @description Its id in a programme guide.
             * @example one.example
             */
            tvgId?: string;
            /**
             * @description The URL of its logo.
             * @example http://logos.example/one.png
             */
            logo?: string;
            /**
             * @description For the operator. It is not in the playlist.
             * @example The card expires in May.
             */
            notes?: string;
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
        LineupResultEntry: {
            /**
             * Format: int32
             * @description The id of the new stream.
             * @example 1
             */
            id?: number;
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
            problem?: components["schemas"]["LastProblem"];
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
             * @description Its id in a programme guide.
             * @example one.example
             */
            tvgId?: string;
            /**
             * @description The URL of its logo.
             * @example http://logos.example/one.png
             */
            logo?: string;
            /**
             * @description For the operator. It is not in the playlist.
             * @example The card expires in May.
             */
            notes?: string;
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
        LineupResult: {
            /** @enum {string} */
            result: "created" | "present" | "differs" | "occupied" | "failed" | "unknown" | "new" | "known";
            entry: components["schemas"]["LineupResultEntry"];
            problem?: components["schemas"]["Problem"];
        };
        LineupResults: {
            results: components["schemas"]["LineupResult"][];
            warnings?: string[];
        };
        LineupRow: {
            /** @description What a player calls it. */
            name?: string | null;
            /** @description Its place in the line-up. */
            number?: number | components["schemas"]["TaggedInt"] | null;
            /** @description Its group in a player. */
            group?: string | null;
            /** @description Its id in a programme guide. */
            tvgId?: string | null;
            /** @description The URL of its logo. */
            logo?: string | null;
            /** @description For the operator. It is not in the playlist. */
            notes?: string | null;
            /** @description The host with the DVB card (`dvb_host`). By default, the upstream's host name. */
            dvbHost?: string | null;
            /** @description The number of the DVB card. */
            card: number | components["schemas"]["TaggedInt"];
            /** @description The number of the channel on that card. */
            channel: number | components["schemas"]["TaggedInt"];
            /**
             * Format: host
             * @description Where the stream goes, as an IPv4 address, an IPv6 address or a name.
             * @example 192.168.1.31
             */
            destinationHost: string;
            /** @description The port at the destination. */
            destinationPort: number | components["schemas"]["TaggedInt"];
            /** @description The vendor's `use_rtp`. */
            useRtp?: boolean | null;
            /** @description The vendor's `netsink_location`. */
            netsinkLocation?: string | null;
            /** @description The vendor's `discard_sdt`. */
            discardSdt?: boolean | null;
            /** @description The vendor's `discard_eit`. */
            discardEit?: boolean | null;
            /** @description The vendor's `generate_pat`. */
            generatePat?: boolean | null;
            /** @description The vendor's `descramble_service`. */
            descrambleService?: boolean | null;
        };
        BatchCall: {
            method: string;
            params?: components["schemas"]["Value"][];
        };
    };
    responses: {
        /** @description `conflict`, `idempotency-in-progress` */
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
                 *       "detail": "A rule maps the upstream’s answer to 409, as for something that exists already.",
                 *       "instance": "/path",
                 *       "code": "conflict",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `validation-failed`, `upstream-fault`, `wrong-parameters`, `unsupported-value`, `idempotency-key-reused` */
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
                 *       "detail": "name: Is required.",
                 *       "instance": "/path",
                 *       "code": "validation-failed",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17",
                 *       "errors": [
                 *         {
                 *           "pointer": "/name",
                 *           "detail": "Is required."
                 *         }
                 *       ]
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `upstream-unreachable`, `upstream-tls`, `upstream-auth`, `upstream-connection-lost`, `upstream-http-status`, `upstream-protocol-fault`, `unreadable-reply`, `reply-too-large`, `unexpected-result`, `idempotency-interrupted` */
        Problem502: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/upstream-unreachable",
                 *       "title": "Upstream unreachable",
                 *       "status": 502,
                 *       "detail": "No connection could be made.",
                 *       "instance": "/path",
                 *       "code": "upstream-unreachable",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `queue-full`, `breaker-open`, `shutting-down`, `overloaded`, `store-unavailable`, `store-full` */
        Problem503: {
            headers: {
                /** @description The seconds to wait. */
                "Retry-After"?: number;
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/queue-full",
                 *       "title": "Queue full",
                 *       "status": 503,
                 *       "detail": "Too many calls are waiting for this upstream.",
                 *       "instance": "/path",
                 *       "code": "queue-full",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `upstream-timeout` */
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
                 *       "instance": "/path",
                 *       "code": "upstream-timeout",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `not-implemented` */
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
                 *       "instance": "/path",
                 *       "code": "not-implemented",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `malformed-request`, `malformed-json` */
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
                 *       "instance": "/path",
                 *       "code": "malformed-request",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `internal-error` */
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
                 *       "instance": "/path",
                 *       "code": "internal-error",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `host-not-allowed`, `origin-not-allowed` */
        Problem403: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/host-not-allowed",
                 *       "title": "Host name not allowed",
                 *       "status": 403,
                 *       "detail": "A gateway without authentication was reached under a name that it does not know.",
                 *       "instance": "/path",
                 *       "code": "host-not-allowed",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `request-timeout` */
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
                 *       "instance": "/path",
                 *       "code": "request-timeout",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `request-too-large` */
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
                 *       "instance": "/path",
                 *       "code": "request-too-large",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `unsupported-media-type` */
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
                 *       "instance": "/path",
                 *       "code": "unsupported-media-type",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `store-unavailable`, `shutting-down` */
        Problem503_2: {
            headers: {
                /** @description The seconds to wait. */
                "Retry-After"?: number;
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/store-unavailable",
                 *       "title": "Key store unavailable",
                 *       "status": 503,
                 *       "detail": "The store, on disk or in Redis, is away or damaged. A keyed write is not sent without it, but an earlier try may have been.",
                 *       "instance": "/path",
                 *       "code": "store-unavailable",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `malformed-request` */
        Problem400_2: {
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
                 *       "instance": "/path",
                 *       "code": "malformed-request",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `validation-failed`, `idempotency-key-reused` */
        Problem422_2: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/validation-failed",
                 *       "title": "Invalid request",
                 *       "status": 422,
                 *       "detail": "name: Is required.",
                 *       "instance": "/path",
                 *       "code": "validation-failed",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17",
                 *       "errors": [
                 *         {
                 *           "pointer": "/name",
                 *           "detail": "Is required."
                 *         }
                 *       ]
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `shutting-down`, `overloaded`, `store-unavailable`, `store-full` */
        Problem503_3: {
            headers: {
                /** @description The seconds to wait. */
                "Retry-After"?: number;
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/shutting-down",
                 *       "title": "Shutting down",
                 *       "status": 503,
                 *       "detail": "This listener is closing and takes no new work.",
                 *       "instance": "/path",
                 *       "code": "shutting-down",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `idempotency-in-progress` */
        Problem409_2: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/idempotency-in-progress",
                 *       "title": "Still in progress",
                 *       "status": 409,
                 *       "detail": "The first request with this key is still running.",
                 *       "instance": "/path",
                 *       "code": "idempotency-in-progress",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `idempotency-interrupted` */
        Problem502_2: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/idempotency-interrupted",
                 *       "title": "First attempt interrupted",
                 *       "status": 502,
                 *       "detail": "The gateway that held this key stopped before it recorded an answer. The key will not send again.",
                 *       "instance": "/path",
                 *       "code": "idempotency-interrupted",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `shutting-down`, `store-unavailable`, `store-full` */
        Problem503_4: {
            headers: {
                /** @description The seconds to wait. */
                "Retry-After"?: number;
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/shutting-down",
                 *       "title": "Shutting down",
                 *       "status": 503,
                 *       "detail": "This listener is closing and takes no new work.",
                 *       "instance": "/path",
                 *       "code": "shutting-down",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `idempotency-key-reused` */
        Problem422_3: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/idempotency-key-reused",
                 *       "title": "Key used for another request",
                 *       "status": 422,
                 *       "detail": "This Idempotency-Key belongs to a different request.",
                 *       "instance": "/path",
                 *       "code": "idempotency-key-reused",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `not-found` */
        Problem404: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/not-found",
                 *       "title": "Not found",
                 *       "status": 404,
                 *       "detail": "A rule maps the upstream’s answer to 404, or the ledger has no such entry.",
                 *       "instance": "/path",
                 *       "code": "not-found",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `validation-failed` */
        Problem422_4: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/validation-failed",
                 *       "title": "Invalid request",
                 *       "status": 422,
                 *       "detail": "name: Is required.",
                 *       "instance": "/path",
                 *       "code": "validation-failed",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17",
                 *       "errors": [
                 *         {
                 *           "pointer": "/name",
                 *           "detail": "Is required."
                 *         }
                 *       ]
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `shutting-down` */
        Problem503_5: {
            headers: {
                /** @description The seconds to wait. */
                "Retry-After"?: number;
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/shutting-down",
                 *       "title": "Shutting down",
                 *       "status": 503,
                 *       "detail": "This listener is closing and takes no new work.",
                 *       "instance": "/path",
                 *       "code": "shutting-down",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `unknown-method` */
        Problem404_2: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/unknown-method",
                 *       "title": "No such method",
                 *       "status": 404,
                 *       "detail": "The upstream has no such method, or `expose` hides it.",
                 *       "instance": "/path",
                 *       "code": "unknown-method",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `upstream-unreachable`, `upstream-tls`, `upstream-auth`, `upstream-connection-lost`, `upstream-http-status`, `upstream-protocol-fault`, `unreadable-reply`, `reply-too-large`, `idempotency-interrupted` */
        Problem502_3: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/upstream-unreachable",
                 *       "title": "Upstream unreachable",
                 *       "status": 502,
                 *       "detail": "No connection could be made.",
                 *       "instance": "/path",
                 *       "code": "upstream-unreachable",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `route-not-found` */
        Problem404_3: {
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
                 *       "instance": "/path",
                 *       "code": "route-not-found",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `not-ready`, `shutting-down` */
        Problem503_6: {
            headers: {
                /** @description The seconds to wait. */
                "Retry-After"?: number;
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/not-ready",
                 *       "title": "Not ready",
                 *       "status": 503,
                 *       "detail": "No upstream can be reached.",
                 *       "instance": "/path",
                 *       "code": "not-ready",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
        /** @description `invalid-config` */
        Problem422_5: {
            headers: {
                [name: string]: unknown;
            };
            content: {
                /**
                 * @example {
                 *       "type": "/problems/invalid-config",
                 *       "title": "Reload rejected",
                 *       "status": 422,
                 *       "detail": "The new configuration is invalid, and the old one keeps serving.",
                 *       "instance": "/path",
                 *       "code": "invalid-config",
                 *       "requestId": "b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17"
                 *     }
                 */
                "application/problem+json": components["schemas"]["Problem"];
            };
        };
    };
    parameters: {
        /** @description Give values in the tagged form, such as `{"$double": 2}`. */
        typed: boolean;
        /** @description The ETag of an earlier answer. */
        ifNoneMatch: string;
        /** @description Makes a retry safe: with the same key, the write is sent at most once. */
        idempotencyKey: string;
    };
    requestBodies: never;
    headers: {
        /** @description Send it back in `If-None-Match`. */
        etag: string;
        /** @description Present when the ledger could not record the call. */
        recorded: "false";
        /** @description Present when this is the stored answer for the key. */
        replayed: "true";
    };
    pathItems: never;
}
export type $defs = Record<string, never>;
export interface operations {
    createStream: {
        parameters: {
            query?: never;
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
                 *       "group": "News",
                 *       "tvgId": "one.example",
                 *       "logo": "http://logos.example/one.png",
                 *       "notes": "The card expires in May."
                 *     }
                 */
                "application/json": components["schemas"]["NewStream"];
            };
        };
        responses: {
            /** @description Done. */
            201: {
                headers: {
                    "Idempotency-Replayed": components["headers"]["replayed"];
                    "Ledger-Recorded": components["headers"]["recorded"];
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Stream"];
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            408: components["responses"]["Problem408"];
            409: components["responses"]["Problem409"];
            413: components["responses"]["Problem413"];
            415: components["responses"]["Problem415"];
            422: components["responses"]["Problem422"];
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
            header?: {
                /** @description The ETag of an earlier answer. */
                "If-None-Match"?: components["parameters"]["ifNoneMatch"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The entries, by number and then key. */
            200: {
                headers: {
                    ETag: components["headers"]["etag"];
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        entries: components["schemas"]["LineupEntry"][];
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_2"];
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
                 *         "tvgId": "one.example",
                 *         "logo": "http://logos.example/one.png",
                 *         "notes": "The card expires in May.",
                 *         "card": 0,
                 *         "channel": 1,
                 *         "destinationHost": "192.168.1.31",
                 *         "destinationPort": 12345
                 *       }
                 *     ]
                 */
                "application/json": components["schemas"]["LineupRow"][];
                /**
                 * @example name,number,group,tvgId,logo,notes,card,channel,destinationHost,destinationPort
                 *     Channel One,1,News,one.example,http://logos.example/one.png,The card expires in May.,0,1,192.168.1.31,12345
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
                    "application/json": components["schemas"]["LineupResults"];
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            408: components["responses"]["Problem408"];
            409: components["responses"]["Problem409_2"];
            413: components["responses"]["Problem413"];
            415: components["responses"]["Problem415"];
            422: components["responses"]["Problem422_2"];
            500: components["responses"]["Problem500"];
            502: components["responses"]["Problem502_2"];
            503: components["responses"]["Problem503_3"];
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
                    "application/json": components["schemas"]["LineupResults"];
                };
            };
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            409: components["responses"]["Problem409_2"];
            422: components["responses"]["Problem422_3"];
            500: components["responses"]["Problem500"];
            502: components["responses"]["Problem502_2"];
            503: components["responses"]["Problem503_4"];
        };
    };
    exportLineupCsv: {
        parameters: {
            query?: never;
            header?: {
                /** @description The ETag of an earlier answer. */
                "If-None-Match"?: components["parameters"]["ifNoneMatch"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A file that can be applied as it is. */
            200: {
                headers: {
                    ETag: components["headers"]["etag"];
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_2"];
        };
    };
    getLineupEntry: {
        parameters: {
            query?: never;
            header?: {
                /** @description The ETag of an earlier answer. */
                "If-None-Match"?: components["parameters"]["ifNoneMatch"];
            };
            path: {
                /**
                 * @description Where the stream goes, as an IPv4 address, an IPv6 address or a name.
                 * @example 192.168.1.31
                 */
                destinationHost: string;
                /**
                 * @description The port at the destination.
                 * @example 12345
                 */
                destinationPort: number;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The entry. */
            200: {
                headers: {
                    ETag: components["headers"]["etag"];
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["LineupEntry"];
                };
            };
            /** @description The value still has the ETag in `If-None-Match`. */
            304: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            404: components["responses"]["Problem404"];
            422: components["responses"]["Problem422_4"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_2"];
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
                /**
                 * @description Where the stream goes, as an IPv4 address, an IPv6 address or a name.
                 * @example 192.168.1.31
                 */
                destinationHost: string;
                /**
                 * @description The port at the destination.
                 * @example 12345
                 */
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
                        entry: components["schemas"]["LineupEntry"];
                        detail: string;
                    };
                };
            };
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            404: components["responses"]["Problem404"];
            409: components["responses"]["Problem409_2"];
            422: components["responses"]["Problem422_2"];
            500: components["responses"]["Problem500"];
            502: components["responses"]["Problem502_2"];
            503: components["responses"]["Problem503_4"];
        };
    };
    getLineupPlaylist: {
        parameters: {
            query?: never;
            header?: {
                /** @description The ETag of an earlier answer. */
                "If-None-Match"?: components["parameters"]["ifNoneMatch"];
            };
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description M3U, with every entry that is not `failed`. */
            200: {
                headers: {
                    ETag: components["headers"]["etag"];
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_2"];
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_5"];
        };
    };
    describeMethod: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /**
                 * @description The XML-RPC method.
                 * @example system.listMethods
                 */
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            404: components["responses"]["Problem404_2"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_5"];
        };
    };
    callMethod: {
        parameters: {
            query?: {
                /** @description Give values in the tagged form, such as `{"$double": 2}`. */
                typed?: components["parameters"]["typed"];
            };
            header?: {
                /** @description Makes a retry safe: with the same key, the write is sent at most once. */
                "Idempotency-Key"?: components["parameters"]["idempotencyKey"];
            };
            path: {
                /**
                 * @description The XML-RPC method.
                 * @example system.listMethods
                 */
                method: string;
            };
            cookie?: never;
        };
        requestBody?: {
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
            404: components["responses"]["Problem404_2"];
            408: components["responses"]["Problem408"];
            409: components["responses"]["Problem409"];
            413: components["responses"]["Problem413"];
            415: components["responses"]["Problem415"];
            422: components["responses"]["Problem422"];
            500: components["responses"]["Problem500"];
            502: components["responses"]["Problem502_3"];
            503: components["responses"]["Problem503"];
            504: components["responses"]["Problem504"];
        };
    };
    callBatch: {
        parameters: {
            query?: {
                /** @description Give values in the tagged form, such as `{"$double": 2}`. */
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
                    calls: components["schemas"]["BatchCall"][];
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
            409: components["responses"]["Problem409_2"];
            413: components["responses"]["Problem413"];
            415: components["responses"]["Problem415"];
            422: components["responses"]["Problem422_2"];
            500: components["responses"]["Problem500"];
            502: components["responses"]["Problem502_2"];
            503: components["responses"]["Problem503_3"];
        };
    };
    createStreamOnUpstream: {
        parameters: {
            query?: never;
            header?: {
                /** @description Makes a retry safe: with the same key, the write is sent at most once. */
                "Idempotency-Key"?: components["parameters"]["idempotencyKey"];
            };
            path: {
                /**
                 * @description The upstream.
                 * @example default
                 */
                name: "default";
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                /**
                 * @example {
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
                 *       "group": "News",
                 *       "tvgId": "one.example",
                 *       "logo": "http://logos.example/one.png",
                 *       "notes": "The card expires in May."
                 *     }
                 */
                "application/json": components["schemas"]["NewStream"];
            };
        };
        responses: {
            /** @description Done. */
            201: {
                headers: {
                    "Idempotency-Replayed": components["headers"]["replayed"];
                    "Ledger-Recorded": components["headers"]["recorded"];
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Stream"];
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            408: components["responses"]["Problem408"];
            409: components["responses"]["Problem409"];
            413: components["responses"]["Problem413"];
            415: components["responses"]["Problem415"];
            422: components["responses"]["Problem422"];
            500: components["responses"]["Problem500"];
            501: components["responses"]["Problem501"];
            502: components["responses"]["Problem502"];
            503: components["responses"]["Problem503"];
            504: components["responses"]["Problem504"];
        };
    };
    listLineupOnUpstream: {
        parameters: {
            query?: never;
            header?: {
                /** @description The ETag of an earlier answer. */
                "If-None-Match"?: components["parameters"]["ifNoneMatch"];
            };
            path: {
                /**
                 * @description The upstream.
                 * @example default
                 */
                name: "default";
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The entries, by number and then key. */
            200: {
                headers: {
                    ETag: components["headers"]["etag"];
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        entries: components["schemas"]["LineupEntry"][];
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_2"];
        };
    };
    applyLineupOnUpstream: {
        parameters: {
            query?: {
                /** @description Only say which rows are `new`, `known` or `differs`. Nothing is sent or stored. */
                dryRun?: boolean;
            };
            header?: {
                /** @description Makes a retry safe: with the same key, the write is sent at most once. */
                "Idempotency-Key"?: components["parameters"]["idempotencyKey"];
            };
            path: {
                /**
                 * @description The upstream.
                 * @example default
                 */
                name: "default";
            };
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
                 *         "tvgId": "one.example",
                 *         "logo": "http://logos.example/one.png",
                 *         "notes": "The card expires in May.",
                 *         "card": 0,
                 *         "channel": 1,
                 *         "destinationHost": "192.168.1.31",
                 *         "destinationPort": 12345
                 *       }
                 *     ]
                 */
                "application/json": components["schemas"]["LineupRow"][];
                /**
                 * @example name,number,group,tvgId,logo,notes,card,channel,destinationHost,destinationPort
                 *     Channel One,1,News,one.example,http://logos.example/one.png,The card expires in May.,0,1,192.168.1.31,12345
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
                    "application/json": components["schemas"]["LineupResults"];
                };
            };
            400: components["responses"]["Problem400"];
            403: components["responses"]["Problem403"];
            408: components["responses"]["Problem408"];
            409: components["responses"]["Problem409_2"];
            413: components["responses"]["Problem413"];
            415: components["responses"]["Problem415"];
            422: components["responses"]["Problem422_2"];
            500: components["responses"]["Problem500"];
            502: components["responses"]["Problem502_2"];
            503: components["responses"]["Problem503_3"];
        };
    };
    restoreLineupOnUpstream: {
        parameters: {
            query?: never;
            header?: {
                /** @description Makes a retry safe: with the same key, the write is sent at most once. */
                "Idempotency-Key"?: components["parameters"]["idempotencyKey"];
            };
            path: {
                /**
                 * @description The upstream.
                 * @example default
                 */
                name: "default";
            };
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
                    "application/json": components["schemas"]["LineupResults"];
                };
            };
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            409: components["responses"]["Problem409_2"];
            422: components["responses"]["Problem422_3"];
            500: components["responses"]["Problem500"];
            502: components["responses"]["Problem502_2"];
            503: components["responses"]["Problem503_4"];
        };
    };
    exportLineupCsvOnUpstream: {
        parameters: {
            query?: never;
            header?: {
                /** @description The ETag of an earlier answer. */
                "If-None-Match"?: components["parameters"]["ifNoneMatch"];
            };
            path: {
                /**
                 * @description The upstream.
                 * @example default
                 */
                name: "default";
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description A file that can be applied as it is. */
            200: {
                headers: {
                    ETag: components["headers"]["etag"];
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_2"];
        };
    };
    getLineupEntryOnUpstream: {
        parameters: {
            query?: never;
            header?: {
                /** @description The ETag of an earlier answer. */
                "If-None-Match"?: components["parameters"]["ifNoneMatch"];
            };
            path: {
                /**
                 * @description The upstream.
                 * @example default
                 */
                name: "default";
                /**
                 * @description Where the stream goes, as an IPv4 address, an IPv6 address or a name.
                 * @example 192.168.1.31
                 */
                destinationHost: string;
                /**
                 * @description The port at the destination.
                 * @example 12345
                 */
                destinationPort: number;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The entry. */
            200: {
                headers: {
                    ETag: components["headers"]["etag"];
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["LineupEntry"];
                };
            };
            /** @description The value still has the ETag in `If-None-Match`. */
            304: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            404: components["responses"]["Problem404"];
            422: components["responses"]["Problem422_4"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_2"];
        };
    };
    forgetLineupEntryOnUpstream: {
        parameters: {
            query?: never;
            header?: {
                /** @description Makes a retry safe: with the same key, the write is sent at most once. */
                "Idempotency-Key"?: components["parameters"]["idempotencyKey"];
            };
            path: {
                /**
                 * @description The upstream.
                 * @example default
                 */
                name: "default";
                /**
                 * @description Where the stream goes, as an IPv4 address, an IPv6 address or a name.
                 * @example 192.168.1.31
                 */
                destinationHost: string;
                /**
                 * @description The port at the destination.
                 * @example 12345
                 */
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
                        entry: components["schemas"]["LineupEntry"];
                        detail: string;
                    };
                };
            };
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            404: components["responses"]["Problem404"];
            409: components["responses"]["Problem409_2"];
            422: components["responses"]["Problem422_2"];
            500: components["responses"]["Problem500"];
            502: components["responses"]["Problem502_2"];
            503: components["responses"]["Problem503_4"];
        };
    };
    getLineupPlaylistOnUpstream: {
        parameters: {
            query?: never;
            header?: {
                /** @description The ETag of an earlier answer. */
                "If-None-Match"?: components["parameters"]["ifNoneMatch"];
            };
            path: {
                /**
                 * @description The upstream.
                 * @example default
                 */
                name: "default";
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description M3U, with every entry that is not `failed`. */
            200: {
                headers: {
                    ETag: components["headers"]["etag"];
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_2"];
        };
    };
    listMethodsOnUpstream: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /**
                 * @description The upstream.
                 * @example default
                 */
                name: "default";
            };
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_5"];
        };
    };
    describeMethodOnUpstream: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /**
                 * @description The upstream.
                 * @example default
                 */
                name: "default";
                /**
                 * @description The XML-RPC method.
                 * @example system.listMethods
                 */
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            404: components["responses"]["Problem404_2"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_5"];
        };
    };
    callMethodOnUpstream: {
        parameters: {
            query?: {
                /** @description Give values in the tagged form, such as `{"$double": 2}`. */
                typed?: components["parameters"]["typed"];
            };
            header?: {
                /** @description Makes a retry safe: with the same key, the write is sent at most once. */
                "Idempotency-Key"?: components["parameters"]["idempotencyKey"];
            };
            path: {
                /**
                 * @description The upstream.
                 * @example default
                 */
                name: "default";
                /**
                 * @description The XML-RPC method.
                 * @example system.listMethods
                 */
                method: string;
            };
            cookie?: never;
        };
        requestBody?: {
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
            404: components["responses"]["Problem404_2"];
            408: components["responses"]["Problem408"];
            409: components["responses"]["Problem409"];
            413: components["responses"]["Problem413"];
            415: components["responses"]["Problem415"];
            422: components["responses"]["Problem422"];
            500: components["responses"]["Problem500"];
            502: components["responses"]["Problem502_3"];
            503: components["responses"]["Problem503"];
            504: components["responses"]["Problem504"];
        };
    };
    callBatchOnUpstream: {
        parameters: {
            query?: {
                /** @description Give values in the tagged form, such as `{"$double": 2}`. */
                typed?: components["parameters"]["typed"];
            };
            header?: {
                /** @description Makes a retry safe: with the same key, the write is sent at most once. */
                "Idempotency-Key"?: components["parameters"]["idempotencyKey"];
            };
            path: {
                /**
                 * @description The upstream.
                 * @example default
                 */
                name: "default";
            };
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
                    calls: components["schemas"]["BatchCall"][];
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
            409: components["responses"]["Problem409_2"];
            413: components["responses"]["Problem413"];
            415: components["responses"]["Problem415"];
            422: components["responses"]["Problem422_2"];
            500: components["responses"]["Problem500"];
            502: components["responses"]["Problem502_2"];
            503: components["responses"]["Problem503_3"];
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_5"];
        };
    };
    getUpstream: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /**
                 * @description Its name in the config.
                 * @example default
                 */
                name: "default";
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            404: components["responses"]["Problem404_3"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_5"];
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_6"];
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_5"];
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_5"];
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_5"];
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            422: components["responses"]["Problem422_5"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_5"];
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_5"];
        };
    };
    explainProblem: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /**
                 * @description The `code` of a problem.
                 * @example conflict
                 */
                code: components["schemas"]["ProblemCode"];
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
            400: components["responses"]["Problem400_2"];
            403: components["responses"]["Problem403"];
            404: components["responses"]["Problem404_3"];
            500: components["responses"]["Problem500"];
            503: components["responses"]["Problem503_5"];
        };
    };
}
