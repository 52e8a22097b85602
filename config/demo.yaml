# yaml-language-server: $schema=config.schema.json
# The config of `nmm-gateway demo`. It is also an example of declaring routes for an appliance's other methods.
# The sim_ methods exist only in the simulator. `nmm-gateway discover` lists those of a real appliance.
version: 1
upstreams:
  simulator:
    # The simulator generates its password and certificate at start, and passes them in as NMM_ variables.
    url: https://127.0.0.1:8111/RPC2
    user: rpcuser
    description: '**This TVCaster is SIMULATED.** It sends no media, and no real appliance has its `sim_` methods.'
    profile: tvcaster # provides POST /streams
    faults:
      - { match: no such stream, status: 404 }
    routes:
      - route: GET /streams
        call: sim_listStreams
        operationId: listStreams
        summary: List the streams
        cacheMs: 500
        result:
          type: array
          items: &stream
            title: RunningStream
            type: struct
            required: [id, card, channel, destinationHost, destinationPort]
            properties:
              id: { type: int }
              dvbHost: { type: string }
              card: { type: int }
              channel: { type: int }
              destinationHost: { type: string }
              destinationPort: { type: int }
              useRtp: { type: boolean }
              netsinkLocation: { type: string }
              discardSdt: { type: boolean }
              discardEit: { type: boolean }
              generatePat: { type: boolean }
              descrambleService: { type: boolean }
              createdAt: { type: dateTime }

      - route: GET /streams/{id}
        call: sim_getStream
        operationId: getStream
        summary: Get a stream
        params:
          - { name: id, type: int, example: 1 }
        cacheMs: 500
        result: *stream

      - route: DELETE /streams/{id}
        call: sim_deleteStream
        operationId: deleteStream
        summary: Delete a stream
        params:
          - { name: id, type: int, example: 1 }
        status: 204

      - route: GET /cards
        call: sim_listCards
        operationId: listCards
        summary: List the DVB cards and their channels
        cacheMs: 2000
        result:
          type: array
          items:
            title: Card
            type: struct
            required: [card, mode, signalLevel, channels]
            properties:
              card: { type: int }
              mode: { type: string }
              signalLevel: { type: double }
              channels:
                type: array
                items:
                  type: struct
                  required: [channel, name]
                  properties:
                    channel: { type: int }
                    name: { type: string }
