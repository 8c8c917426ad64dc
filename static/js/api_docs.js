// "Try it out" acts as the user who is logged in, unless a token is given under Authorize.
{
  const domNode = document.getElementById("routes");
  SwaggerUIBundle({
    domNode,
    url: domNode.dataset.schema,
    docExpansion: "none",
    validatorUrl: null,
    requestInterceptor(request) {
      request.headers["X-CSRFToken"] = domNode.dataset.csrf;
      return request;
    },
  });
}
