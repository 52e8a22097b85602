# yaml-language-server: $schema=../profile.schema.json
# The ROS 1 master (https://wiki.ros.org/ROS/Master_API). Usually: url: http://127.0.0.1:11311/
version: 1

# The master would store a nil or an i8, and then fail to return it.
dialect: { extensions: none }

# Not exposed: shutdown, and the register and subscribe methods, which make the master connect to an address that the
# caller chooses.
expose:
  allow: ['get*', 'lookup*', hasParam, searchParam, setParam, deleteParam]

# Every method returns [code, message, value], and only code 1 is a success.
faults:
  - { at: /0, equals: -1, message: /1, match: [is not set, unknown node], status: 404 }
  - { at: /0, not: 1, message: /1, status: 422 }

routes:
  - route: GET /topics
    call: getTopicTypes
    operationId: listTopics
    summary: List the topics
    params:
      - &caller { name: caller, const: /gateway }
    result:
      pick: /2
      type: array
      items:
        title: Topic
        columns:
          - { name: name, type: string, example: /chatter }
          - { name: type, type: string, example: std_msgs/String }

  - route: GET /nodes
    call: getSystemState
    operationId: listNodes
    summary: List the nodes, by topic and service
    params: [*caller]
    result:
      pick: /2
      title: SystemState
      columns:
        - &nodes
          name: publishers
          type: array
          items:
            title: Connection
            columns:
              - { name: name, type: string, example: /chatter, description: The topic or service. }
              - { name: nodes, type: array, items: { type: string, example: /talker } }
        - { <<: *nodes, name: subscribers }
        - { <<: *nodes, name: services }

  - route: GET /nodes/{name}
    call: lookupNode
    operationId: getNode
    summary: Show the address of a node
    params: [*caller, { name: name, type: string, example: rosout }]
    result: { pick: /2, name: uri, type: string, example: 'http://robot:40123/' }

  - route: GET /params
    call: getParamNames
    operationId: listParams
    summary: List the names of the parameters
    params: [*caller]
    result: { pick: /2, type: array, items: { type: string, example: /max_speed } }

  - route: PUT /params/{key}
    call: setParam
    operationId: setParam
    summary: Set a parameter
    params:
      - *caller
      - &key { name: key, type: string, example: max_speed, description: Write a slash in it as `%2F`. }
      - name: value
        example: 1.5
        description: An object replaces the whole namespace under the key.
    status: 204

  - route: GET /params/{key}
    call: getParam
    operationId: getParam
    summary: Get a parameter, or a namespace as an object
    params: [*caller, *key]
    result: { pick: /2, name: value, example: 1.5 }

  - route: DELETE /params/{key}
    call: deleteParam
    operationId: deleteParam
    summary: Delete a parameter
    params: [*caller, *key]
    status: 204
