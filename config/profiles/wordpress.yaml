# yaml-language-server: $schema=../profile.schema.json
# WordPress 6 (https://developer.wordpress.org/apis/xml-rpc/). url: https://blog.example/xmlrpc.php, with a login.
version: 1

# WordPress misreads a date with milliseconds or an offset. It drops a nil or an i8, which shifts the later parameters.
dialect: { dates: UTC, extensions: none }

# The wp.* methods all require a login among their parameters. pingback.ping is not exposed, because it requires none
# and makes the site fetch any URL.
expose:
  allow: ['wp.*']

faults:
  - { code: 404, status: 404 }
  - { code: 401, status: 403 } # The user's role does not allow it.

routes:
  - route: GET /posts
    call: wp.getPosts
    operationId: listPosts
    summary: List the posts, newest first
    params:
      - &blog { name: blog, const: 0 }
      - &user { name: user, from: user }
      - &password { name: password, from: password }
      - name: filter
        flatten: true
        properties:
          status:
            type: string
            wireName: post_status
            enum: [draft, pending, private, future, publish, trash]
          search: { type: string, wireName: s }
          limit: { type: int, wireName: number, minimum: 1, default: 10 }
          offset: { type: int, minimum: 0 }
      - &fields
        name: fields
        const: [post_title, post_content, post_excerpt, post_status, post_date_gmt, post_modified_gmt, link]
    faults: &login
      - code: 403
        refusedLogin: true
        detail: WordPress refused the gateway's login. Correct its user and password.
    result:
      type: array
      items: &post
        title: Post
        type: struct
        required: [id, title, content, excerpt, status, dateGmt, modifiedGmt, link]
        properties:
          id: { type: string, wireName: post_id, example: '1' }
          title: { type: string, wireName: post_title }
          content: { type: string, wireName: post_content }
          excerpt: { type: string, wireName: post_excerpt }
          status: { type: string, wireName: post_status, example: publish }
          dateGmt: { type: dateTime, wireName: post_date_gmt, description: 'In UTC, written without a zone.' }
          modifiedGmt: { type: dateTime, wireName: post_modified_gmt }
          link: { type: string }

  - route: POST /posts
    call: wp.newPost
    operationId: createPost
    summary: Create a post
    params:
      - *blog
      - *user
      - *password
      - &content
        name: post
        flatten: true
        minProperties: 1
        properties:
          title: { type: string, wireName: post_title, example: Hello }
          content: { type: string, wireName: post_content, example: <p>A first post.</p> }
          excerpt: { type: string, wireName: post_excerpt }
          status:
            type: string
            wireName: post_status
            enum: [draft, pending, private, publish]
            description: A new post is a draft. One that is published with a later date waits for it.
          dateGmt:
            type: dateTime
            wireName: post_date_gmt
            example: '2026-03-04T05:06:07.000Z'
            description: In UTC, unless it has an offset.
    faults: *login
    result: { name: id, type: string, example: '4' }
    status: 201

  - route: GET /posts/{id}
    call: wp.getPost
    operationId: getPost
    summary: Show a post
    params:
      - *blog
      - *user
      - *password
      - &id { name: id, type: string, pattern: '^[1-9][0-9]*$', example: '1' }
      - *fields
    faults: *login
    result: *post

  - route: PATCH /posts/{id}
    call: wp.editPost
    operationId: changePost
    summary: Change the given fields of a post
    params: [*blog, *user, *password, *id, *content]
    faults: *login
    result: boolean
    status: 204

  # wp.deletePost is avoided because it accepts the id of anything, and deletes a file or a menu permanently.
  # blogger.deletePost accepts only posts.
  - route: DELETE /posts/{id}
    call: blogger.deletePost
    operationId: deletePost
    summary: Move a post to the trash, or delete one that is there
    description: >-
      The id of a page, an attachment or anything else is a 404. A site that has turned its trash off
      (`EMPTY_TRASH_DAYS` is 0) deletes at once.
    params: [*blog, *id, *user, *password]
    faults: *login
    result: boolean
    status: 204
