<?php
// A login kept in PHP's own sessions, which make, replace and check the cookie.
session_start();
$call = simplexml_load_string(file_get_contents('php://input'));
header('Content-Type: text/xml');

function answer($value) {
    exit("<methodResponse><params><param><value>$value</value></param></params></methodResponse>");
}

if ($call->methodName == 'login') {
    if ($call->params->param[0]->value->string != 'right-password') answer('<boolean>0</boolean>');
    session_regenerate_id(true);
    $_SESSION['calls'] = 0;
    answer('<boolean>1</boolean>');
}
if (!isset($_SESSION['calls'])) {
    http_response_code(401);
    exit;
}
if ($call->methodName == 'rotate') session_regenerate_id(true);
answer('<int>' . ++$_SESSION['calls'] . '</int>');
