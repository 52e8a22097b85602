/* xmlrpc-c's own server. `echo` parses its parameters and writes them back, in Apache's dialect. */
#include <arpa/inet.h>
#include <stdio.h>
#include <xmlrpc-c/base.h>
#include <xmlrpc-c/server.h>
#include <xmlrpc-c/server_abyss.h>

static xmlrpc_value *echo(xmlrpc_env *env, xmlrpc_value *params, void *server, void *call) {
  xmlrpc_INCREF(params);
  return params;
}

int main(void) {
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  socklen_t length = sizeof address;
  int listener = socket(AF_INET, SOCK_STREAM, 0);
  if (bind(listener, (struct sockaddr *)&address, length) || listen(listener, 8)) return 1;
  getsockname(listener, (struct sockaddr *)&address, &length);
  printf("port %d\n", ntohs(address.sin_port));
  fflush(stdout);

  xmlrpc_env env;
  xmlrpc_env_init(&env);
  xmlrpc_registry *registry = xmlrpc_registry_new(&env);
  xmlrpc_registry_set_dialect(&env, registry, xmlrpc_dialect_apache);
  xmlrpc_registry_add_method2(&env, registry, "echo", echo, NULL, NULL, NULL);
  xmlrpc_server_abyss_parms settings = {.registryP = registry, .socket_bound = 1, .socket_handle = listener};
  xmlrpc_server_abyss(&env, &settings, XMLRPC_APSIZE(socket_handle));
  return env.fault_occurred;
}
