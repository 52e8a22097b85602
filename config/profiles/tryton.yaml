# yaml-language-server: $schema=../profile.schema.json
# Tryton 6.0 with its party module. url: http://erp.example:8000/DATABASE/, with a login.
# Tryton 8 serves at http://erp.example:8000/DATABASE/rpc/.
version: 1

# Nothing is exposed, because Tryton's methods can read and write any record, which would bypass the routes' scopes.
expose:
  allow: []

# Tryton uses one fault code for all of these, so the rules match its messages. The user's language must be English.
faults:
  - { match: "don't exist", status: 404 }
  - { match: must be unique, status: 409 }
  - { match: not allowed to, status: 403 }

routes:
  - route: GET /parties
    call: model.party.party.search_read
    operationId: searchParties
    summary: Search the parties
    scope: parties:read
    params:
      - name: q
        type: string
        optional: true
        example: '%'
        description: The name, in any case. `%` stands for any text, and `_` for one character.
      - { name: active, type: boolean, default: true }
      - { name: offset, type: int, minimum: 0, default: 0 }
      - { name: limit, type: int, minimum: 1, maximum: 1000, default: 20 }
    send:
      - [[active, '=', { $param: active }], { $ifGiven: [name, ilike, { $param: q }] }]
      - { $param: offset }
      - { $param: limit }
      - [[name, ASC], [id, ASC]]
      - &fields [name, code, active, lang.code, create_date]
      - &context {}
    result:
      type: array
      items: &party
        title: Party
        others: drop
        required: [id, name, code, active, language, createdAt]
        properties:
          id: { type: int }
          name: { type: [string, nil] }
          code: { type: string }
          active: { type: boolean }
          language: { type: [string, nil], wireName: lang., pick: /code, example: en }
          createdAt: { type: dateTime, wireName: create_date, description: In UTC. }

  - route: GET /parties/{id}
    call: model.party.party.read
    operationId: getParty
    summary: Show a party
    scope: parties:read
    params: [&id { name: id, type: int, minimum: 1 }]
    send: [[{ $param: id }], *fields, *context]
    result: { <<: *party, pick: /0 }

  - route: POST /parties
    call: model.party.party.create
    operationId: createParty
    summary: Create a party
    scope: parties:write
    params:
      - name: party
        flatten: true
        required: [name]
        properties: &writable
          name: { type: string, minLength: 1, example: Ada Lovelace }
          code: { type: string, minLength: 1, description: Unique. Tryton numbers a new party that has none. }
          active: { type: boolean }
    send: [[{ $param: party }], *context]
    result: { name: id, type: int, pick: /0 }
    status: 201

  - route: PATCH /parties/{id}
    call: model.party.party.write
    operationId: changeParty
    summary: Change a party
    scope: parties:write
    params: [*id, { name: changes, flatten: true, properties: *writable }]
    send: [[{ $param: id }], { $param: changes }, *context]
    status: 204

  - route: DELETE /parties/{id}
    call: model.party.party.delete
    operationId: deleteParty
    summary: Delete a party
    description: It also succeeds if there is no such party.
    scope: parties:write
    params: [*id]
    send: [[{ $param: id }], *context]
    status: 204
