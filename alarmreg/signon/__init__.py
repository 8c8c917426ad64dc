"""Single sign-on by OpenID Connect. Only `provider` needs the extra `sso`, and it is imported only when sign-on is on."""
